import type { Range } from "./splice.ts";

/** Pieces of a file read as one text, such as its lines without their `\r`, with the way back to the file. */
export class View {
  readonly text: string;
  readonly #pieces: readonly Range[];
  /** Where each piece starts in `text`. */
  readonly #starts: number[] = [];

  constructor(whole: string, pieces: readonly Range[]) {
    let length = 0;
    for (const { start, end } of pieces) {
      this.#starts.push(length);
      length += end - start;
    }
    this.#pieces = pieces;
    this.text = pieces.map(({ start, end }) => whole.slice(start, end)).join("");
  }

  /** The file's offset. Where two pieces meet, `side` says which side of the gap between them is meant. */
  locate(offset: number, side: "before" | "after"): number {
    let [low, high] = [0, this.#starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      const start = this.#starts[middle] ?? 0;
      if (start < offset || (start === offset && side === "after")) low = middle;
      else high = middle - 1;
    }
    return (this.#pieces[low]?.start ?? 0) + offset - (this.#starts[low] ?? 0);
  }
}
