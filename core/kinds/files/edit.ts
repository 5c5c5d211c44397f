import { invalid } from "../../base/errors.ts";
import { encodeText, type TextFile } from "../../base/text/encoding.ts";
import { withoutBareCr } from "../../base/text/lines.ts";
import type { Edit } from "../../formats/splice.ts";
import type { StepContext, Transition } from "../../model/kind.ts";
import { isLfsPointer, keptInLfs } from "../../workspace/attributes.ts";
import { inFile, listFiles, readText } from "./read.ts";
import type { FileChoice } from "./spec.ts";

const NEW_FILE: TextFile = { text: "", encoding: "utf8", bom: false };

export interface Edited {
  transitions: Transition[];
  /** How many files had the place to edit, whether or not they changed. */
  matched: number;
}

/**
 * Edits each file and stages it in its own encoding. `value` is the text that the manifest brings into the files;
 * `edit` gives undefined to pass over a file.
 */
export async function editFiles(
  spec: FileChoice & { forcecreate?: boolean | undefined },
  context: StepContext,
  value: string,
  edit: (text: string) => Edit | undefined | Promise<Edit | undefined>,
): Promise<Edited> {
  const edited: Edited = { transitions: [], matched: 0 };
  const paths = await listFiles(spec, context);
  for (const path of paths) {
    // One at a time, since two names can lead to the same file.
    const isNew = spec.forcecreate && !(await context.workspace.read(path));
    const file = isNew ? NEW_FILE : await readText(path, context);
    // Otherwise the error would say that a key or a match is missing.
    if (isLfsPointer(file.text) && !spec.searchpattern) throw keptInLfs(path);
    const before = withoutBareCr(file.text);
    const result = await inFile(path, file, () => edit(before));
    if (!result) continue;
    edited.matched++;
    if (result.text === before && !isNew) continue;
    if (!isNew) warnIfErased(value, path, context);
    for (const warning of result.warnings ?? []) context.warn(`${path}: ${warning}`);
    if (file.encoding === "latin1" && /\P{ASCII}/u.test(value)) {
      throw invalid(`${path} is not UTF-8 and its code page is unknown, so only ASCII can be written to it`);
    }
    if (/\p{Cs}/u.test(value)) throw invalid(`the value for ${path} is not valid Unicode`);
    const text = before === file.text ? result.text : result.text.replace(/\r?\n/g, "\r");
    await context.workspace.write(path, encodeText({ ...file, text }));
    for (const change of result.changes) edited.transitions.push({ file: path, ...change });
  }
  return edited;
}

export function warnIfErased(value: string, path: string, { warn }: StepContext): void {
  if (value.trim() === "") warn(`the new value is empty, so the old one in ${path} is erased`);
}
