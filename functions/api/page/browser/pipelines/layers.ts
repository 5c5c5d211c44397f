interface Linked {
  type: string;
  id: string;
  dependsOn: string[];
}

export interface Slot<Step> {
  /** Absent where a line only passes through a layer, so that it never runs behind a step. */
  step?: Step;
  /** In the layer before. */
  parents: Slot<Step>[];
}

const TYPES = ["source", "condition", "target"];

export const labelOf = ({ type, id }: Linked) => `${type}#${id}`;

/** Lays steps out in layers, each after all that it needs. `steps` has dependencies first, as a report does. */
export function layersOf<Step extends Linked>(steps: readonly Step[]): Slot<Step>[][] {
  const types = TYPES.filter((type) => steps.some((step) => step.type === type));
  const layers: Slot<Step>[][] = [];
  /** A step's `trail` holds its own slot, then that of its line in each later layer. */
  const placed = new Map<string, { depth: number; trail: Slot<Step>[]; ancestors: Set<string> }>();

  function place(depth: number, slot: Slot<Step>): Slot<Step> {
    while (layers.length <= depth) layers.push([]);
    layers[depth]?.push(slot);
    return slot;
  }

  for (const step of steps) {
    const needs = step.dependsOn.flatMap((label) => placed.get(label) ?? []);
    const implied = new Set(needs.flatMap(({ ancestors }) => [...ancestors]));
    const depth = Math.max(types.indexOf(step.type), ...needs.map((need) => need.depth + 1));
    // A line that two others imply would only clutter.
    const direct = step.dependsOn.flatMap((label) => (implied.has(label) ? [] : (placed.get(label) ?? [])));
    const parents = direct.flatMap(({ depth: start, trail }) => {
      while (start + trail.length < depth) trail.push(place(start + trail.length, { parents: trail.slice(-1) }));
      return trail[depth - 1 - start] ?? [];
    });
    const ancestors = new Set([...implied, ...step.dependsOn]);
    placed.set(labelOf(step), { depth, trail: [place(depth, { step, parents })], ancestors });
  }
  return orderedByParents(layers.filter((layer) => layer.length > 0));
}

/** Puts each slot near its parents, which keeps most lines from crossing. */
function orderedByParents<Step>(layers: Slot<Step>[][]): Slot<Step>[][] {
  const positions = new Map<Slot<Step>, number>();
  const pull = ({ parents }: Slot<Step>) =>
    parents.length > 0 ? parents.reduce((sum, parent) => sum + (positions.get(parent) ?? 0), 0) / parents.length : 1e9;
  return layers.map((layer) => {
    const sorted = layer.toSorted((a, b) => pull(a) - pull(b));
    for (const [position, slot] of sorted.entries()) positions.set(slot, position);
    return sorted;
  });
}
