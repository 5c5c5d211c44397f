/** Divides the ready steps among the source, condition and target functions. Pure. */
import type { Graph, NodeId } from "../../engine/types.ts";
import type { Job } from "./state.ts";

const STEPS_PER_JOB = 100;
export const JOBS_PER_ROUND = 10;
/**
 * After this many rounds one function takes every step. A long chain, such as 200 manifests that edit one branch,
 * would otherwise cost a round for each step, and an execution's history holds only 25,000 events.
 */
const SEPARATE_ROUNDS = 6;

const runsInLambda = (graph: Graph, id: NodeId) => graph.nodes[id]?.reach !== "process";

/** Empty when only steps that need a process are ready. */
export function assignJobs(runId: string, graph: Graph, ready: NodeId[], round: number): Job[] {
  const jobs: Job[] = [];
  for (const worker of ["source", "condition", "target"] as const) {
    const own = ready.filter((id) => graph.nodes[id]?.type === worker && runsInLambda(graph, id));
    if (own.length > 0 && round >= SEPARATE_ROUNDS) return [{ runId, worker, steps: "all" }];
    for (let at = 0; at < own.length; at += STEPS_PER_JOB) {
      jobs.push({ runId, worker, steps: own.slice(at, at + STEPS_PER_JOB) });
    }
  }
  return jobs.slice(0, JOBS_PER_ROUND);
}

/** A job's own steps, and those of its type that follow them in their lanes (the steps that share a workspace). */
export function belongsTo({ worker, steps }: Job, graph: Graph): (id: NodeId) => boolean {
  if (steps === "all") return (id) => runsInLambda(graph, id);
  const own = new Set(steps);
  const lanes = new Set(steps.flatMap((id) => graph.nodes[id]?.lane ?? []));
  return (id) => {
    const { type, lane = -1 } = graph.nodes[id] ?? {};
    return own.has(id) || (type === worker && lanes.has(lane) && runsInLambda(graph, id));
  };
}
