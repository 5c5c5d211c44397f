import { invalid } from "../base/errors.ts";
import { matchAt } from "./splice.ts";

const MAX_LENGTH = 2000;
const QUOTED = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/sy;

/** Reads a key, selector or path from left to right. */
export class Scanner {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    // The limit also bounds how deep the parsers recurse.
    if (text.length > MAX_LENGTH) throw invalid(`a key is over the limit of ${MAX_LENGTH} characters`);
    this.#text = text;
  }

  get done(): boolean {
    return this.#at >= this.#text.length;
  }

  /** Moves past a sticky pattern, if it is next. */
  take(pattern: RegExp): RegExpExecArray | null {
    const match = matchAt(pattern, this.#text, this.#at);
    if (match) this.#at += match[0].length;
    return match;
  }

  sees(pattern: RegExp): boolean {
    return matchAt(pattern, this.#text, this.#at) !== null;
  }

  expect(pattern: RegExp, what: string): RegExpExecArray {
    return this.take(pattern) ?? this.fail(`expected ${what}`);
  }

  quoted(): string | undefined {
    const match = this.take(QUOTED);
    return (match?.[1] ?? match?.[2])?.replace(/\\(["'\\.])/g, "$1");
  }

  fail(reason: string): never {
    throw invalid(`"${this.#text}" cannot be read: ${reason} at character ${this.#at + 1}`);
  }
}
