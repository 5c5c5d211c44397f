import type { Node } from "../tree/node.ts";

/** Maps, lists and null print as Go prints them, since manifests take that text apart with transformers. */
export function printNode(node: Node): string {
  if (node.type === "list") return `[${node.children.map(([, item]) => printNode(item)).join(" ")}]`;
  if (node.type !== "map") return node.type === "null" ? "<nil>" : node.text;
  const entries = node.children.toSorted(([a], [b]) => (a < b ? -1 : 1));
  return `map[${entries.map(([name, item]) => `${name}:${printNode(item)}`).join(" ")}]`;
}
