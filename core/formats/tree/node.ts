import type { Range } from "../splice.ts";

/** A value of a YAML, JSON, TOML or CSV file, and where it is written. */
export interface Node extends Range {
  type: "map" | "list" | "string" | "number" | "boolean" | "date" | "null";
  /** A string's content, or another scalar as it is written. Empty for maps and lists. */
  text: string;
  /** A list's items are named by their index. */
  children: readonly Child[];
  /** Set when the value is written elsewhere in a YAML file. An alias's range is that of its `*name`. */
  borrowed?: "alias" | "merge";
  /** For an alias: the offset of the anchored value. */
  origin?: number;
}

export type Child = readonly [name: string, node: Node];

export const NO_CHILDREN: readonly Child[] = [];

export function isCollection(node: Node): boolean {
  return node.type === "map" || node.type === "list";
}

export function numbered(items: readonly Node[]): Child[] {
  return items.map((item, index) => [String(index), item]);
}

/** A value that a selector works out, such as a length. It has no place in the file. */
export function computed(type: Node["type"], text: string, children = NO_CHILDREN): Node {
  return { type, text, children, start: -1, end: -1 };
}

/** Whether `after` is `before` with `value` at the offsets in `edited`, and with no other difference. */
export function sameExcept(before: Node, after: Node | undefined, edited: ReadonlySet<number>, value: string): boolean {
  if (!after) return false;
  if (before.borrowed === "merge") return after.borrowed === "merge";
  if (!isCollection(before) && edited.has(before.start)) return !isCollection(after) && after.text === value;
  if (before.borrowed) return after.borrowed === before.borrowed;
  return (
    before.type === after.type &&
    before.text === after.text &&
    before.children.length === after.children.length &&
    before.children.every(([name, child], index) => {
      const other = after.children[index];
      return other?.[0] === name && sameExcept(child, other[1], edited, value);
    })
  );
}
