import { sharedWork } from "../base/shared-work.ts";
import { withGetCache, withRetries } from "../clients/http/retry.ts";
import type { HttpClient } from "../clients/http/types.ts";
import type { Pipeline, Step } from "../model/pipeline.ts";
import { assertDefined, buildGraph } from "./graph.ts";
import type { Graph, GraphNode, NodeId, Run, StepResult } from "./types.ts";

export function createRun(parts: Omit<Run, "graph" | "shared"> & { graph?: Graph }): Run {
  return { ...parts, graph: parts.graph ?? buildGraph(parts.pipelines), shared: sharedWork() };
}

/** Retries reads that fail temporarily, and makes each GET once per run. */
export function lookUpClient({ shared, services }: Pick<Run, "shared" | "services">): Promise<HttpClient> {
  return shared("http", async () => withGetCache(withRetries(services.http, services)));
}

export function stepAt(
  run: Pick<Run, "graph" | "pipelines">,
  id: NodeId,
): { node: GraphNode; pipeline: Pipeline; step: Step } {
  const node = assertDefined(run.graph.nodes[id]);
  const pipeline = assertDefined(run.pipelines[node.pipeline]);
  return { node, pipeline, step: assertDefined(pipeline.steps[node.step]) };
}

/** Each pipeline with what its steps have recorded so far. */
export async function pipelineResults(
  run: Pick<Run, "graph" | "pipelines" | "journal">,
): Promise<{ pipeline: Pipeline; results: (StepResult | undefined)[] }[]> {
  const all = await Promise.all(run.graph.nodes.map((_, id) => run.journal.read(id)));
  let end = 0;
  return run.pipelines.map((pipeline) => {
    end += pipeline.steps.length;
    return { pipeline, results: all.slice(end - pipeline.steps.length, end) };
  });
}
