import { invalid } from "../base/errors.ts";

/** Offsets count UTF-16 units, as `String.slice` does. */
export interface Range {
  start: number;
  end: number;
}

export interface Splice extends Range {
  text: string;
}

export interface Change {
  /** The key, instruction or line. */
  at?: string;
  from?: string;
  to: string;
}

/** A file's new text, and the values that differ from the old. */
export interface Edit {
  text: string;
  changes: Change[];
  warnings?: string[];
}

export function applySplices(text: string, splices: readonly Splice[]): string {
  const parts: string[] = [];
  let copied = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (splice.start < copied) throw invalid(`two edits overlap on line ${lineAt(text, splice.start)}`);
    parts.push(text.slice(copied, splice.start), splice.text);
    copied = splice.end;
  }
  return parts.join("") + text.slice(copied);
}

/** Counts from 1. Linear in the offset, so it is for messages, not for loops. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** `lineAt` for offsets that never go down, in one pass over the text. */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let next = text.indexOf("\n");
  return (offset) => {
    for (; next !== -1 && next < offset; next = text.indexOf("\n", next + 1)) line++;
    return line;
  };
}

/** Shrinks a splice to the part that differs from what `text` has there. */
export function trimSplice(text: string, { start, end, text: next }: Splice): Splice {
  const most = Math.min(end - start, next.length);
  let [head, tail] = [0, 0];
  while (head < most && text[start + head] === next[head]) head++;
  while (head + tail < most && text[end - 1 - tail] === next[next.length - 1 - tail]) tail++;
  return { start: start + head, end: end - tail, text: next.slice(head, next.length - tail) };
}

/** Where the line that holds `offset` ends, before its line end. */
export function endOfLine(text: string, offset: number): number {
  const next = text.indexOf("\n", offset);
  if (next === -1) return text.length;
  return next > offset && text[next - 1] === "\r" ? next - 1 : next;
}

/** Runs a sticky pattern at one place. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** Refuses an edit unless its result parses and holds what was meant. */
export function verifyEdit(readsBack: () => boolean): void {
  let cause: unknown;
  try {
    if (readsBack()) return;
  } catch (error) {
    cause = error;
  }
  throw invalid("the value cannot be written here without changing what the rest of the file means", cause);
}
