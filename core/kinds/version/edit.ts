/** Works out the new text of each edit, and finds where the old one is now. */
import { BumplineError, invalid } from "../../base/errors.ts";
import { isExactNumber } from "../../formats/literals.ts";
import { endOfLine, type Splice } from "../../formats/splice.ts";
import { typeOfPlain } from "../../formats/yaml/plain.ts";
import { rewriteRange } from "../../versions/range.ts";
import { measureStep } from "../../versions/step.ts";
import type { VersionEdit } from "./spec.ts";

/** Registries are not trusted to send only what a version is made of: quotes or line ends would break the file. */
const VERSION_TEXT = /^[\w.+!/@:~-]*$/;

const withoutCommit = (version: string) => version.replace(/-g?(?=\d*[a-f])[\da-f]{7,40}\b/, "");

/** Another commit's build of the same version counts too, since nothing says which of the two is older. */
export function isDowngrade(current: string | undefined, version: string): boolean {
  if (!current || !version || current === version) return false;
  return withoutCommit(current) === withoutCommit(version) || Boolean(measureStep(current, version)?.down);
}

export function checkVersionText(value: string): void {
  if (!VERSION_TEXT.test(value)) throw invalid(`${JSON.stringify(value)} has characters that no version has`);
}

export function newText({ from, to, form, trimprefix = "", trimsuffix = "", plain }: VersionEdit): string {
  if (!to.startsWith(trimprefix) || !to.endsWith(trimsuffix)) {
    throw invalid(`"${to}" does not have the form ${trimprefix}…${trimsuffix}, and only its middle can be written`);
  }
  const own = to.slice(trimprefix.length, to.length - trimsuffix.length);
  const text = form === "range" ? rewriteRange(from, own) : own;
  if (!plain || text === from) return text;
  const type = typeOfPlain(text);
  const keepsMeaning = type === "string" || (type === typeOfPlain(from) && (type !== "number" || isExactNumber(text)));
  return keepsMeaning ? text : `"${text}"`;
}

/**
 * Undefined when the file has the new text already. `base` is the file before a working branch changed it: the branch
 * may hold an earlier update in the same place.
 */
export async function locateEdit(
  text: string,
  edit: VersionEdit,
  base: () => Promise<string | undefined>,
): Promise<Splice | undefined> {
  const next = newText(edit);
  if (next === edit.from) return undefined;
  const line = lineRange(text, edit.line);
  const spliceAt = (start: number, length = edit.from.length) => ({ start, end: start + length, text: next });

  const [onLine] = occurrences(text, edit, edit.from, line);
  if (onLine !== undefined) return spliceAt(onLine);
  if (occurrences(text, edit, next, line).length > 0) return undefined;

  const original = await base();
  const earlier = original && original !== text ? earlierUpdate(text, original, edit) : undefined;
  if (earlier) {
    const { start, end, version, prefix = "", suffix = "" } = earlier;
    const splice = { start, end, text: prefix + next + suffix };
    return isDowngrade(version, next) || text.slice(start, end) === splice.text ? undefined : splice;
  }

  // A tool or an earlier target has moved lines.
  const whole = { start: 0, end: text.length };
  const [only, ...others] = occurrences(text, edit, edit.from, whole);
  if (only !== undefined && others.length === 0) return spliceAt(only);
  if (only === undefined && occurrences(text, edit, next, whole).length > 0) return undefined;
  const raised = only === undefined ? raisedByTool(text, edit) : undefined;
  if (raised) return isDowngrade(raised.text, next) ? undefined : spliceAt(raised.start, raised.text.length);
  throw new BumplineError("conflict", `line ${edit.line} no longer holds "${edit.from}"`);
}

/** What stands on a working branch where `original` has the edit's old text, and what must be written around the new. */
function earlierUpdate(text: string, original: string, edit: VersionEdit) {
  const baseLine = lineRange(original, edit.line);
  const [at] = occurrences(original, edit, edit.from, baseLine);
  if (at === undefined) return undefined;
  const prefix = original.slice(baseLine.start, at).trimStart();
  const line = sameLine(text, original, edit.line, unquoted(prefix));
  if (!line) return undefined;
  const between = textBetween(text, edit, line);
  if (between) return { start: between.start, end: between.start + between.text.length, version: between.text };

  // Updatecli drops a YAML value's quotes and comment, so the base's line is written again. A person's comment is not.
  const written = text.slice(line.start, line.end).trimStart();
  const version = unquoted(written).slice(unquoted(prefix).length);
  const suffix = original.slice(at + edit.from.length, baseLine.end);
  const isRewritten = unquoted(written).startsWith(unquoted(prefix)) && /^[\w.+@:/~^-]+( # \S+)?$/.test(version);
  if (!isRewritten || !/^["']?(\s+#.*|\s*)$/.test(suffix)) return undefined;
  return { start: line.end - written.length, end: line.end, version, prefix, suffix };
}

const unquoted = (text: string) => text.replace(/["']/g, "");

/** Updatecli also drops blank lines, so a line is known by how many before it have the same start. */
function sameLine(text: string, original: string, line: number, start: string): Span | undefined {
  const [lines, baseLines] = [text.split("\n"), original.split("\n")];
  if (lines.length === baseLines.length) return lineRange(text, line);
  const alike = (all: string[]) =>
    all.flatMap((one, at) => (unquoted(one).trimStart().startsWith(start) ? at + 1 : []));
  const [found, inBase] = [alike(lines), alike(baseLines)];
  const moved = found.length === inBase.length ? found[inBase.indexOf(line)] : undefined;
  return moved === undefined ? undefined : lineRange(text, moved);
}

/** `go mod tidy` after one module's update may raise others, and move their lines. They are found by their names. */
function raisedByTool(text: string, edit: VersionEdit) {
  const { before = "", from } = edit;
  if (!/^v?\d/.test(from) || !/[a-z]\S* $/.test(before) || /[:=] $/.test(before)) return undefined;
  const found = [...text.matchAll(/(?<= )v?\d[\w.+-]*/g)].filter(({ index }) => text.endsWith(before, index));
  const [only, ...others] = found.filter(([version]) => isDowngrade(version, from));
  return only && others.length === 0 ? { start: only.index, text: only[0] } : undefined;
}

type Span = { start: number; end: number };

function lineRange(text: string, line: number): Span {
  let start = 0;
  for (let count = 1; count < line; count++) {
    start = text.indexOf("\n", start) + 1;
    if (start === 0) return { start: text.length, end: text.length };
  }
  return { start, end: endOfLine(text, start) };
}

/** The offsets of `value` where the edit's surroundings are around it. */
function occurrences(text: string, { before = "", after = "" }: VersionEdit, value: string, within: Span): number[] {
  const [part, wanted] = [text.slice(within.start, within.end), before + value + after];
  const found: number[] = [];
  for (let at = part.indexOf(wanted); at !== -1 && at < part.length; at = part.indexOf(wanted, at + 1)) {
    const endsLine = /^[\r\n]?$/.test(part.charAt(at + wanted.length));
    if (after !== "" || endsLine) found.push(within.start + at + before.length);
  }
  return found;
}

function textBetween(text: string, { before = "", after = "" }: VersionEdit, { start, end }: Span) {
  const line = text.slice(start, end);
  const opening = line.indexOf(before);
  if (opening === -1 || (before !== "" && line.includes(before, opening + 1))) return undefined;
  const from = opening + before.length;
  const to = after === "" ? line.length : line.indexOf(after, from + 1);
  return to === -1 ? undefined : { start: start + from, text: line.slice(from, to) };
}
