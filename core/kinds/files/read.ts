import { BumplineError, invalid } from "../../base/errors.ts";
import { decodeText, type TextFile } from "../../base/text/encoding.ts";
import { expectOk } from "../../clients/http/status.ts";
import { displayUrl } from "../../clients/http/url.ts";
import type { ConditionOutcome, StepContext } from "../../model/kind.ts";
import { type FileChoice, isUrl, pathsOf } from "./spec.ts";

const PATTERN_HINT = "; only the yaml and file kinds take patterns, with searchpattern: true";

export const notFound = (message: string) => new BumplineError("not-found", message);

export const nameOf = (path: string) => (isUrl(path) ? displayUrl(path) : path);

export async function listFiles(spec: FileChoice, { workspace }: StepContext): Promise<string[]> {
  const written = pathsOf(spec);
  if (written.length === 0 || written.includes("")) throw invalid("the file's name is empty");
  if (!spec.searchpattern) return written;
  const lists = await Promise.all(written.map((path) => (isUrl(path) ? [path] : workspace.glob(path))));
  const paths = [...new Set(lists.flat())];
  if (paths.length > 0) return paths;
  const hint = written.some((path) => path.includes("**")) ? "; ** is the same as *, which does not cross /" : "";
  throw notFound(`no file matches ${written.join(" or ")}${hint}`);
}

export async function readText(path: string, { workspace, http }: StepContext): Promise<TextFile> {
  const bytes = isUrl(path) ? expectOk(await http({ url: path })).body : await workspace.read(path);
  if (!bytes) throw notFound(`${path} does not exist${/[*?]/.test(path) ? PATTERN_HINT : ""}`);
  return decodeText(bytes, nameOf(path));
}

/** Puts the file's name in front of whatever goes wrong with its content. */
export async function inFile<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof RangeError) throw invalid(`${nameOf(path)} is too large or nested too deeply`, error);
    if (!(error instanceof BumplineError)) throw error;
    throw new BumplineError(error.fault, `${nameOf(path)}: ${error.message}`, { cause: error });
  }
}

/** Parsers and patterns would take a file whose lines end in a bare carriage return for one long line. */
export function withoutBareCr(text: string): string {
  return text.includes("\n") ? text : text.replaceAll("\r", "\n");
}

type Reader<T> = (text: string) => T | Promise<T>;

/** Reads the one file of a source. */
export async function readOneFile<T>(spec: FileChoice, context: StepContext, read: Reader<T>): Promise<T> {
  const [path = "", ...others] = await listFiles(spec, context);
  if (others.length > 0) throw invalid(`a source reads one file, but ${others.length + 1} match`);
  const { text } = await readText(path, context);
  return inFile(path, () => read(withoutBareCr(text)));
}

/** A condition holds when it holds in every file. `test` gives undefined to pass over a file. */
export async function testEveryFile(
  spec: FileChoice,
  context: StepContext,
  test: Reader<ConditionOutcome | undefined>,
): Promise<ConditionOutcome> {
  const outcomes: ConditionOutcome[] = [];
  for (const path of await listFiles(spec, context)) {
    const { text } = await readText(path, context);
    const outcome = await inFile(path, () => test(withoutBareCr(text)));
    if (outcome) outcomes.push({ met: outcome.met, message: `${nameOf(path)}: ${outcome.message}` });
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
