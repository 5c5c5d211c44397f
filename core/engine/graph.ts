import { labelOf, type Pipeline } from "../model/pipeline.ts";
import type { Graph, GraphNode, NodeId } from "./types.ts";
import { reachOf, workspaceGroups } from "./workspaces.ts";

/** Adds to the manifests' own dependencies just enough order to give the outcome of running them one by one. */
export function buildGraph(pipelines: readonly Pipeline[]): Graph {
  const nodes: GraphNode[] = [];
  const nodesOf: NodeId[][] = [];
  const groupOf = workspaceGroups(pipelines);
  const groups = new Map<string, { number: number; last: NodeId; pipeline: number }>();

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
        const key = groupOf(step, pipeline);
        const previous = groups.get(key);
        // What an earlier pipeline leaves in the workspace depends on whether any of its steps fails.
        if (previous)
          node.after.push(
            ...(previous.pipeline === index ? [previous.last] : assertDefined(nodesOf[previous.pipeline])),
          );
        node.lane = previous?.number ?? groups.size;
        groups.set(key, { number: node.lane, last: first + at, pipeline: index });
      }
      nodes.push(node);
    }
  }
  return { nodes };
}

/** For positions and ids that `buildGraph` guarantees to exist. */
export function assertDefined<T>(value: T | undefined): T {
  if (value === undefined) throw new Error("the run's graph does not match its pipelines");
  return value;
}
