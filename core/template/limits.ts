import { invalid } from "../base/errors.ts";

export const MAX_TEXT = 4 * 1024 * 1024;
const MAX_ITEMS = 100_000;
export const MAX_DEPTH = 100;
const MAX_STEPS = 2_000_000;
/** Handling this many characters counts as one step. */
export const CHARACTERS_PER_STEP = 32;

export function checkLength(length: number): void {
  if (length > MAX_TEXT) throw invalid(`the text is over the limit of ${MAX_TEXT / 2 ** 20} MiB`);
}

export function checkCount(count: number): void {
  if (count > MAX_ITEMS) throw invalid(`the list is over the limit of ${MAX_ITEMS} items`);
}

export function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw invalid(`the nesting is over the limit of ${MAX_DEPTH} levels`);
}

/** Counts work, not time, so a template that loads on one machine loads on all. */
export class Budget {
  #left = MAX_STEPS;

  spend(steps: number): void {
    this.#left -= steps;
    if (this.#left < 0) throw invalid(`the template is over the limit of ${MAX_STEPS} steps`);
  }
}
