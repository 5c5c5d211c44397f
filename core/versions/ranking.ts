import { LeftOutCounter } from "./left-out.ts";

/** A way of choosing among names. Every filter, the Action's order and `stable` are one of these. */
export interface Rule<Key extends object = object> {
  /** What the name is compared by, or the reason why it is left out. */
  read(name: string): Key | string;
  /** Positive when `a` is the better. */
  compare(a: Key, b: Key): number;
  /** Which of two equals wins: the one offered first or last, or the one whose name sorts first. */
  ties: "first" | "last" | "name";
  /** The version that the name stands for. */
  version(name: string, key: Key): string;
}

export interface Picked {
  name: string;
  version: string;
}

interface Candidate {
  name: string;
  key: object;
}

/** Keeps the best few of the names offered, in one pass, and counts why others were left out. */
export class Ranking {
  readonly leftOut: LeftOutCounter;
  readonly #rule: Rule;
  readonly #size: number;
  readonly #best: Candidate[] = [];

  constructor(rule: Rule, size = 1, leftOut = new LeftOutCounter()) {
    this.#rule = rule;
    this.#size = size;
    this.leftOut = leftOut;
  }

  offer(name: string): void {
    const key = this.#rule.read(name);
    if (typeof key === "string") this.leftOut.add(name, key);
    else this.#place({ name, key });
  }

  /** The winner first. */
  best(): Picked[] {
    return this.#best.map(({ name, key }) => ({ name, version: this.#rule.version(name, key) }));
  }

  #place(candidate: Candidate): void {
    const best = this.#best;
    let place = 0;
    while (place < best.length && !this.#beats(candidate, best[place] as Candidate)) place++;
    if (place >= this.#size) return;
    // In a sorted list every name is a new winner, and `splice` would take longer than the comparison.
    for (let at = Math.min(best.length, this.#size - 1); at > place; at--) best[at] = best[at - 1] as Candidate;
    best[place] = candidate;
  }

  #beats(candidate: Candidate, held: Candidate): boolean {
    const order = this.#rule.compare(candidate.key, held.key);
    if (order !== 0) return order > 0;
    return this.#rule.ties === "name" ? candidate.name < held.name : this.#rule.ties === "last";
  }
}
