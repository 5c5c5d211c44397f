import type { Pipeline, Step } from "../model/pipeline.ts";
import type { Graph, GraphNode, NodeId } from "./types.ts";
import { laneKeys, reachOf } from "./workspaces.ts";

/** Adds to the manifests' own dependencies just enough order to give the outcome of running them one by one. */
export function buildGraph(pipelines: readonly Pipeline[]): Graph {
  const nodes: GraphNode[] = [];
  const nodesOf: NodeId[][] = [];
  const laneKeyOf = laneKeys(pipelines);
  const lanes = new Map<string, { lane: number; last: NodeId; pipeline: number }>();

  for (const [index, pipeline] of pipelines.entries()) {
    const first = nodes.length;
    const ids = new Map(pipeline.steps.map((step, at) => [labelOf(step), first + at]));
    nodesOf.push([...ids.values()]);
    for (const [at, step] of pipeline.steps.entries()) {
      const node: GraphNode = {
        pipeline: index,
        step: at,
        type: step.type,
        reach: reachOf(step, pipeline),
        needs: step.dependsOn.map((dependency) => ({
          node: assertDefined(ids.get(labelOf(dependency))),
          operator: dependency.operator,
        })),
        dependsOnChange: step.dependsOnChange ?? false,
        after: pipeline.after.flatMap((earlier) => nodesOf[earlier] ?? []),
      };
      if (node.reach !== "network") {
        const key = laneKeyOf(step, pipeline);
        const previous = lanes.get(key);
        // What an earlier pipeline leaves in the workspace depends on whether any of its steps fails.
        if (previous)
          node.after.push(
            ...(previous.pipeline === index ? [previous.last] : assertDefined(nodesOf[previous.pipeline])),
          );
        node.lane = previous?.lane ?? lanes.size;
        lanes.set(key, { lane: node.lane, last: first + at, pipeline: index });
      }
      nodes.push(node);
    }
  }
  return { nodes };
}

/** As `dependson` writes it. */
export function labelOf({ type, id }: Pick<Step, "type" | "id">): string {
  return `${type}#${id}`;
}

/** For look-ups that the graph's construction guarantees. */
export function assertDefined<T>(value: T | undefined): T {
  if (value === undefined) throw new Error("the run's graph does not match its pipelines");
  return value;
}
