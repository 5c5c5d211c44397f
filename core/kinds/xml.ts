import * as z from "zod";
import { notFound } from "../base/errors.ts";
import { encodeText } from "../base/text/encoding.ts";
import { setText } from "../formats/xml/edit.ts";
import { parseDocument, valueIn } from "../formats/xml/parse.ts";
import { findElement, parsePath } from "../formats/xml/path.ts";
import { text } from "../model/fields.ts";
import { defineKind, type StepContext } from "../model/kind.ts";
import { problemIf } from "./fields.ts";
import { warnIfErased } from "./files/edit.ts";
import { allEqual, inFile, listFiles, nameOf, presence, readText } from "./files/read.ts";
import { checkFiles, checkSyntax, fileFields, reachOfFiles, valueField } from "./files/spec.ts";

const xmlSpec = z.object({
  file: fileFields.file,
  path: text("An element, such as /project/version or //dependency[artifactId='junit']/version. The first counts."),
  value: valueField,
});

type Spec = z.infer<typeof xmlSpec>;

/** Gives the file with its encoding, which decides how XML is read and written. */
async function open(spec: Spec, context: StepContext) {
  const [name = ""] = await listFiles(spec, context);
  const file = await readText(name, context);
  return inFile(name, file, () => {
    const parsed = parseDocument(file);
    const element = findElement(parsed, spec.path ?? "");
    return { name, file, parsed, found: element && { element, value: valueIn(parsed, element) } };
  });
}

function missingElement(name: string, { path = "" }: Spec): never {
  const hint = /\/(@[^/\]]+|text\(\))$/.test(path) ? "; a path ends at an element, whose text is the value" : "";
  throw notFound(`${nameOf(name)}: there is no element at "${path}"${hint}`);
}

export default defineKind({
  summary: "Reads, checks or sets an element's text in an XML file.",
  spec: xmlSpec,
  reach: reachOfFiles,

  check: (spec, usage) => [
    ...checkFiles(spec, usage),
    ...problemIf(!spec.path, "path", "is required"),
    ...checkSyntax(["path"], spec.path, parsePath),
  ],

  async source(spec, context) {
    const { name, found } = await open(spec, context);
    return { value: (found ?? missingElement(name, spec)).value };
  },

  async condition(spec, context) {
    const { path = "" } = spec;
    const { name, found } = await open(spec, context);
    const { met, message } = found ? allEqual(path, [found.value], spec.value || context.input) : presence(path, false);
    return { met, message: `${nameOf(name)}: ${message}` };
  },

  async target(spec, context) {
    const to = spec.value || context.input;
    const { name, file, parsed, found } = await open(spec, context);
    const { element, value: from } = found ?? missingElement(name, spec);
    if (from === to) return { transitions: [] };
    warnIfErased(to, name, context);
    const edited = await inFile(name, file, () => setText(file, parsed, element, to));
    await context.workspace.write(name, encodeText({ ...file, text: edited }));
    return { transitions: [{ file: name, at: spec.path, from, to }] };
  },
});
