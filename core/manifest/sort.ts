/** Puts each item after those that it needs, and otherwise keeps the order. Gives a cycle instead, if there is one. */
export function sortByNeeds<T>(items: readonly T[], needsOf: (item: T) => readonly T[]): { sorted: T[]; cycle?: T[] } {
  const sorted = new Set<T>();
  const onPath = new Set<T>();
  // An explicit stack, since a chain can be longer than the call stack is deep.
  const stack: { item?: T; needs: Iterator<T> }[] = [{ needs: items.values() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.needs.next();
    if (next.done) {
      stack.pop();
      if (top.item !== undefined && onPath.delete(top.item)) sorted.add(top.item);
    } else if (onPath.has(next.value)) {
      const path = [...onPath];
      return { sorted: [], cycle: [...path.slice(path.indexOf(next.value)), next.value] };
    } else if (!sorted.has(next.value)) {
      onPath.add(next.value);
      stack.push({ item: next.value, needs: needsOf(next.value).values() });
    }
  }
  return { sorted: [...sorted] };
}
