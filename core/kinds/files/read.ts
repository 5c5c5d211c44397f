import { BumplineError, invalid, notFound } from "../../base/errors.ts";
import { decodeText, type TextFile } from "../../base/text/encoding.ts";
import { withoutBareCr } from "../../base/text/lines.ts";
import { expectOk } from "../../clients/http/status.ts";
import { displayUrl, isHttp } from "../../clients/http/url.ts";
import { lineAt } from "../../formats/splice.ts";
import type { ConditionOutcome, StepContext } from "../../model/kind.ts";
import { isLfsPointer } from "../../workspace/attributes.ts";
import { type FileChoice, pathsOf } from "./spec.ts";

const PATTERN_HINT = "; only the yaml and file kinds take patterns, with searchpattern: true";

export const nameOf = (path: string) => (isHttp(path) ? displayUrl(path) : path);

export async function listFiles(spec: FileChoice, { workspace }: StepContext): Promise<string[]> {
  const written = pathsOf(spec);
  if (written.length === 0 || written.includes("")) throw invalid("the file's name is empty");
  if (!spec.searchpattern) return written;
  const lists = await Promise.all(written.map((path) => (isHttp(path) ? [path] : workspace.glob(path))));
  const paths = [...new Set(lists.flat())];
  if (paths.length > 0) return paths;
  const hint = written.some((path) => path.includes("**")) ? "; ** is the same as *, which does not cross /" : "";
  throw notFound(`no file matches ${written.join(" or ")}${hint}`);
}

export async function readText(path: string, { workspace, http }: StepContext): Promise<TextFile> {
  const bytes = isHttp(path) ? expectOk(await http({ url: path })).body : await workspace.read(path);
  if (!bytes) throw notFound(`${path} does not exist${/[*?]/.test(path) ? PATTERN_HINT : ""}`);
  return decodeText(bytes, nameOf(path));
}

/** Puts the file's name in front of whatever goes wrong with its content. */
export async function inFile<T>(path: string, file: TextFile, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof RangeError) throw invalid(`${nameOf(path)} is too large or nested too deeply`, error);
    if (!(error instanceof BumplineError)) throw error;
    throw new BumplineError(error.fault, `${nameOf(path)}: ${error.message}${hiddenCauses(file)}`, { cause: error });
  }
}

/** Where a plain space would separate or indent; failing that, anywhere. */
const NO_BREAK_SPACES = [/(?:^[ \t]*|[:=,{[-] ?|^[A-Za-z]+)[\u00A0\u2007\u202F]/m, /[\u00A0\u2007\u202F]/];

/** What an editor does not show, and may be why a file does not parse or match. */
function hiddenCauses({ text, encoding }: TextFile): string {
  const space = NO_BREAK_SPACES.map((pattern) => text.search(pattern)).find((at) => at !== -1);
  const causes = [
    space !== undefined && `; line ${lineAt(text, space)} has a no-break space, which is not a plain one`,
    encoding === "latin1" &&
      `; line ${lineAt(text, text.search(/\P{ASCII}/u))} is in a legacy encoding, so save the file as UTF-8`,
  ];
  return causes.filter(Boolean).join("");
}

type Reader<T> = (text: string) => T | Promise<T>;

/** For a step that only reads. It may want the pointer's own digest, so that is no error. */
async function readToInspect(path: string, context: StepContext): Promise<TextFile> {
  const file = await readText(path, context);
  if (isLfsPointer(file.text)) context.warn(`${nameOf(path)} is kept in Git LFS, so only a pointer to it is read`);
  return file;
}

/** Reads the one file of a source. */
export async function readOneFile(spec: FileChoice, context: StepContext, read: Reader<{ value: string }>) {
  const [path = "", ...others] = await listFiles(spec, context);
  if (others.length > 0) throw invalid(`a source reads one file, but ${others.length + 1} match`);
  const file = await readToInspect(path, context);
  const outcome = await inFile(path, file, () => read(withoutBareCr(file.text)));
  if (file.encoding === "latin1" && /\P{ASCII}/u.test(outcome.value)) {
    context.warn(`${nameOf(path)} is in a legacy encoding and is read as Latin-1; save it as UTF-8`);
  }
  return outcome;
}

/** A condition holds when it holds in every file. `test` gives undefined to pass over a file. */
export async function testEveryFile(
  spec: FileChoice,
  context: StepContext,
  test: Reader<ConditionOutcome | undefined>,
): Promise<ConditionOutcome> {
  const outcomes: ConditionOutcome[] = [];
  for (const path of await listFiles(spec, context)) {
    const file = await readToInspect(path, context);
    const outcome = await inFile(path, file, () => test(withoutBareCr(file.text)));
    if (!outcome) continue;
    const { met, message } = outcome;
    outcomes.push({ met, message: `${nameOf(path)}: ${message}${met ? "" : hiddenCauses(file)}` });
  }
  const [first] = outcomes;
  if (!first) return { met: false, message: "none of the files has a match" };
  const more = outcomes.length > 1 ? ` (${outcomes.length} files checked)` : "";
  return outcomes.find(({ met }) => !met) ?? { met: true, message: first.message + more };
}

export function allEqual(key: string, values: readonly string[], expected: string): ConditionOutcome {
  const other = values.find((value) => value !== expected);
  if (other === undefined) return { met: true, message: `${key} is "${expected}"` };
  return { met: false, message: `${key} is "${other}", not "${expected}"` };
}

export function presence(what: string, met: boolean): ConditionOutcome {
  return { met, message: `${what} is ${met ? "there" : "missing"}` };
}
