import type { Graph, GraphNode, NodeId, Status } from "./types.ts";

export type Statuses = ReadonlyMap<NodeId, Status>;

export interface Next {
  /** Steps that can run now, side by side. */
  ready: NodeId[];
  /** Steps that will never run, each with the dependency that stops it. Record them, then ask again. */
  skipped: { node: NodeId; because: NodeId }[];
  done: boolean;
}

/** Says what comes next. Pure. `among` narrows the search, for a caller that knows which steps can have changed. */
export function next(graph: Graph, statuses: Statuses, among: Iterable<NodeId> = graph.nodes.keys()): Next {
  const outcome: Next = { ready: [], skipped: [], done: statuses.size >= graph.nodes.length };
  for (const id of among) {
    const node = graph.nodes[id];
    if (!node || statuses.has(id) || !waitsFor(node).every((other) => statuses.has(other))) continue;
    const because = blocker(graph, node, statuses);
    if (because === undefined) outcome.ready.push(id);
    else outcome.skipped.push({ node: id, because });
  }
  return outcome;
}

export function waitsFor(node: GraphNode): NodeId[] {
  return [...node.needs.map((need) => need.node), ...node.after];
}

/** A step runs when no `and` blocks it and at least one dependency passes. */
function blocker(graph: Graph, node: GraphNode, statuses: Statuses): NodeId | undefined {
  let passed = false;
  for (const { node: id, operator } of node.needs) {
    const status = statuses.get(id);
    const type = graph.nodes[id]?.type;
    let passes = status === "success";
    if (type === "target") {
      if (node.dependsOnChange) passes = status === "changed";
      else if (operator === "and") passes = status !== "failed" && status !== "unmet";
    } else if (node.dependsOnChange) {
      // Only changes count here, but nothing may be written from a value that never came or after an error.
      if (operator === "and" && !passes && (type === "source" || status === "failed")) return id;
      continue;
    }
    if (!passes && operator === "and") return id;
    passed ||= passes;
  }
  return passed ? undefined : node.needs[0]?.node;
}
