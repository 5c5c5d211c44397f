/** Thrown at anything that the fast path does not read, valid or not. The full parser then decides. */
export const UNSUPPORTED = Symbol("unsupported YAML");

/** The indentation at the end of a document, which closes every block. */
export const END = -1;

const BLANK_LINES = /(?: *(?:#[^\n]*)?(?:\n|\r\n|$))*/y;
const REST_OF_LINE = /(?: +#[^\n]*| *)(?:\n|\r\n|$)/y;
const DOCUMENT_MARKER = /(?:---|\.\.\.)(?!\S)/y;

/** A position in a YAML text. */
export class Cursor {
  readonly text: string;
  at = 0;
  /** Where the line of the last `nextLine` starts, and its indentation. */
  lineStart = 0;
  indent = END;
  /** Where the last scalar, alias or bracket ends. */
  valueEnd = 0;
  /** Where the last anchor, alias, merge key or repeated key starts: what a reader of the whole tree has to see. */
  lastNotable = -1;
  /** A block of up to this many characters is checked, but not kept. */
  readonly maxDeferred: number;

  constructor(text: string, maxDeferred = 0) {
    this.text = text;
    this.maxDeferred = maxDeferred;
  }

  get char(): string | undefined {
    return this.text[this.at];
  }

  /** Where a sticky pattern's match ends; -1 when it does not match. */
  endOf(pattern: RegExp, from = this.at): number {
    pattern.lastIndex = from;
    return pattern.test(this.text) ? pattern.lastIndex : -1;
  }

  sees(pattern: RegExp): boolean {
    return this.endOf(pattern) !== -1;
  }

  take(pattern: RegExp): boolean {
    const end = this.endOf(pattern);
    if (end !== -1) this.at = end;
    return end !== -1;
  }

  expect(pattern: RegExp): void {
    if (!this.take(pattern)) throw UNSUPPORTED;
  }

  skipSpaces(): void {
    while (this.text.charCodeAt(this.at) === 32) this.at++;
  }

  /** From the start of a line, moves to the next content. */
  nextLine(): void {
    this.take(BLANK_LINES);
    this.lineStart = this.at;
    this.skipSpaces();
    const isEnd = this.at === this.text.length || (this.at === this.lineStart && this.sees(DOCUMENT_MARKER));
    this.indent = isEnd ? END : this.at - this.lineStart;
  }

  /** Passes the rest of a line, which may hold only a comment, and moves to the next content. */
  finishLine(): void {
    this.expect(REST_OF_LINE);
    this.nextLine();
  }
}
