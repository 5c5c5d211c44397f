import { invalid } from "../../base/errors.ts";
import { applySplices, type Edit, verifyEdit } from "../splice.ts";
import { isCollection, type Node, sameExcept } from "./node.ts";

/** How one format (JSON, TOML or CSV) is parsed and written, for editing by selector. */
export interface TreeFormat {
  parse(text: string): Node;
  /** How `value` is written in the place of `old`, whose bytes are `written`. */
  literal(value: string, old: Node, written: string): string;
  /** Adds a key that the file lacks. */
  create?(text: string, path: string[], value: string): string;
}

export function refuseCollection(node: Node, key: string): void {
  if (isCollection(node)) throw invalid(`"${key}" holds a ${node.type}; name one value inside it`);
}

/** Sets `nodes`, which `key` chose from `root`, the parsed `text`. */
export function writeNodes(
  format: TreeFormat,
  text: string,
  root: Node,
  nodes: Node[],
  key: string,
  value: string,
): Edit {
  for (const node of nodes) {
    refuseCollection(node, key);
    if (node.start < 0) throw invalid(`"${key}" works out a value that is not in the file, so it cannot be written`);
  }
  const stale = [...new Set(nodes)].filter((node) => node.text !== value);
  if (stale.length === 0) return { text, changes: [] };
  const edited = applySplices(
    text,
    stale.map((node) => ({ ...node, text: format.literal(value, node, text.slice(node.start, node.end)) })),
  );
  verifyEdit(() => sameExcept(root, format.parse(edited), new Set(stale.map(({ start }) => start)), value));
  return { text: edited, changes: stale.map((node) => ({ at: key, from: node.text, to: value })) };
}
