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
  if (original && original !== text && original.split("\n").length === text.split("\n").length) {
    const [old] = occurrences(original, edit, edit.from, lineRange(original, edit.line));
    const between = old === undefined ? undefined : textBetween(text, edit, line);
    if (between) return isDowngrade(between.text, next) ? undefined : spliceAt(between.start, between.text.length);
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
