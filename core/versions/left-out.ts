export interface LeftOut {
  reason: string;
  count: number;
  examples: string[];
}

const EXAMPLES = 5;

/** Counts the names that were left out, by reason. Its size does not grow with their number. */
export class LeftOutCounter {
  readonly #groups = new Map<string, LeftOut>();

  add(name: string, reason: string): void {
    const group = this.#groups.get(reason) ?? { reason, count: 0, examples: [] };
    if (group.count++ === 0) this.#groups.set(reason, group);
    if (group.examples.push(name) > EXAMPLES) group.examples.shift();
  }

  /** The most common reason first. */
  groups(): LeftOut[] {
    return [...this.#groups.values()].sort((a, b) => b.count - a.count);
  }
}

/** Such as `not a version: 3 (latest, edge, main)`, for an error that says what was tried. */
export function describeLeftOut(groups: readonly LeftOut[]): string {
  return groups
    .map(({ reason, count, examples }) => `${reason}: ${count} (${examples.slice(-3).join(", ")})`)
    .join("; ");
}
