/** A way of choosing among names. Every filter, the Action's order and `stable` are one of these. */
export interface Rule<Key extends object = object> {
  /** What the name is compared by, or the reason why it is left out. */
  read(name: string): Key | string;
  /** Positive when `a` is the better. */
  compare(a: Key, b: Key): number;
  /** Which of two equals wins. */
  ties: "first" | "last";
  /** The version that the name stands for. */
  version(name: string, key: Key): string;
}

export interface Picked {
  name: string;
  version: string;
}

export interface LeftOut {
  reason: string;
  count: number;
  examples: string[];
}

const EXAMPLES = 5;

/** Keeps the best few of the names offered, in one pass, and counts why others were left out. */
export class Ranking {
  readonly #rule: Rule;
  readonly #size: number;
  readonly #best: { name: string; key: object }[] = [];
  readonly #leftOut = new Map<string, LeftOut>();

  constructor(rule: Rule, size = 1) {
    this.#rule = rule;
    this.#size = size;
  }

  offer(name: string): void {
    const key = this.#rule.read(name);
    if (typeof key === "string") {
      this.leaveOut(name, key);
      return;
    }
    const margin = this.#rule.ties === "last" ? 0 : Number.MIN_VALUE;
    const beats = (held: { key: object } | undefined) => !held || this.#rule.compare(key, held.key) >= margin;
    if (this.#size > 1 && !beats(this.#best[this.#size - 1])) return;
    const place = this.#best.findIndex(beats);
    this.#best.splice(place === -1 ? this.#best.length : place, 0, { name, key });
    if (this.#best.length > this.#size) this.#best.pop();
  }

  leaveOut(name: string, reason: string): void {
    const group = this.#leftOut.get(reason) ?? { reason, count: 0, examples: [] };
    if (group.count++ === 0) this.#leftOut.set(reason, group);
    if (group.examples.push(name) > EXAMPLES) group.examples.shift();
  }

  /** The winner first. */
  best(): Picked[] {
    return this.#best.map(({ name, key }) => ({ name, version: this.#rule.version(name, key) }));
  }

  leftOut(): LeftOut[] {
    return [...this.#leftOut.values()].sort((a, b) => b.count - a.count);
  }
}

/** Such as `3 not a version (latest, edge, main)`, for an error that says what was tried. */
export function describeLeftOut(groups: readonly LeftOut[]): string {
  return groups
    .map(({ reason, count, examples }) => `${count} ${reason} (${examples.slice(-3).join(", ")})`)
    .join("; ");
}
