import { invalid } from "../../base/errors.ts";
import { lineAt, matchAt } from "../splice.ts";

export const MAX_DEPTH = 200;

/** Any byte of a legacy code page passes for a letter. */
export const IDENTIFIER = /[\p{ID_Start}_\x80-\xFF][\p{ID_Continue}\x80-\xFF-]*/uy;

const GAP = /[ \t]+|\/\*.*?\*\/|(?:#|\/\/)[^\n]*/sy;
const LINE_END = /\r?\n/y;

/** A place in an HCL file. Whether a line end counts depends on the innermost bracket, so tokens are read on demand. */
export class Cursor {
  readonly text: string;
  /** The end of the last token. */
  at = 0;
  #joinsLines = false;
  #depth = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Where the next token starts. */
  get next(): number {
    for (let at = this.at; ; ) {
      const gap = matchAt(GAP, this.text, at) ?? (this.#joinsLines ? matchAt(LINE_END, this.text, at) : null);
      if (gap) at += gap[0].length;
      else return this.text.startsWith("/*", at) ? this.fail("a comment is not closed", at) : at;
    }
  }

  get done(): boolean {
    return this.next >= this.text.length;
  }

  sees(pattern: RegExp): boolean {
    return matchAt(pattern, this.text, this.next) !== null;
  }

  /** Moves past a sticky pattern, if it is the next token or else stands at `from`. */
  take(pattern: RegExp, from = this.next): RegExpExecArray | null {
    const match = matchAt(pattern, this.text, from);
    if (match) this.at = from + match[0].length;
    return match;
  }

  expect(pattern: RegExp, what: string): RegExpExecArray {
    return this.take(pattern) ?? this.fail(`expected ${what}`);
  }

  /** Moves past any line ends, and tells whether there were some. */
  takeLineEnds(): boolean {
    const before = this.at;
    while (this.take(LINE_END));
    return this.at > before;
  }

  /** Reads one level deeper, where line ends separate items, mean nothing, or count as they did. */
  nested<T>(lines: "separate" | "joined" | "same", read: () => T): T {
    if (++this.#depth > MAX_DEPTH) this.fail(`nesting is over the limit of ${MAX_DEPTH} levels`);
    const outer = this.#joinsLines;
    if (lines !== "same") this.#joinsLines = lines === "joined";
    const result = read();
    this.#joinsLines = outer;
    this.#depth--;
    return result;
  }

  fail(reason: string, at = this.next): never {
    throw invalid(`line ${lineAt(this.text, at)} is not valid HCL: ${reason}`);
  }
}
