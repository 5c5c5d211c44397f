import pLimit from "p-limit";
import { labelOf } from "../model/pipeline.ts";
import { assertDefined } from "./graph.ts";
import { next, waitsFor } from "./next.ts";
import { stepAt } from "./run.ts";
import { resultIfUpToDate, runStep } from "./step/index.ts";
import type { NodeId, Run, Status, StepResult } from "./types.ts";

/** How many steps of each reach are under way at most. GitHub allows 100 calls at once; clones are heavy. */
const CONCURRENCY = { network: 64, files: 32, process: 8 };

const SKIP_REASONS: Record<Status, string> = {
  failed: "failed",
  skipped: "was skipped",
  unmet: "was not met",
  success: "changed nothing",
  changed: "changed",
};

export interface RunStepsOptions {
  /** Asked just before each step starts. By default every step is taken. Skips are always recorded. */
  accept?(node: NodeId): boolean;
  onStart?(node: NodeId): void;
  onStep?(node: NodeId, result: StepResult): void;
}

/** Runs and records ready steps, side by side, until none is left that `accept` takes. */
export async function runSteps(run: Run, { accept, onStart, onStep }: RunStepsOptions = {}): Promise<void> {
  const { graph, journal } = run;
  const statuses = await journal.statuses();
  const dependants = graph.nodes.map((): NodeId[] => []);
  for (const [id, node] of graph.nodes.entries()) for (const other of waitsFor(node)) dependants[other]?.push(id);
  const limits = {
    network: pLimit(CONCURRENCY.network),
    files: pLimit(CONCURRENCY.files),
    process: pLimit(CONCURRENCY.process),
  };
  const seen = new Set<NodeId>();

  async function record(id: NodeId, result: StepResult): Promise<void> {
    await journal.record(id, result);
    // Another delivery of the same work may have recorded first, and the first result counts.
    const recorded = (await journal.read(id)) ?? result;
    statuses.set(id, recorded.status);
    onStep?.(id, recorded);
    await startReady(dependants[id]);
  }

  async function start(id: NodeId): Promise<void> {
    const { skipReason } = stepAt(run, id).step;
    if (skipReason) return record(id, { status: "skipped", message: skipReason });
    const upToDate = await resultIfUpToDate(run, id);
    if (upToDate) return record(id, upToDate);
    const result = await limits[assertDefined(graph.nodes[id]).reach](async () => {
      if (accept && !accept(id)) return undefined;
      onStart?.(id);
      return runStep(run, id, statuses);
    });
    if (result) await record(id, result);
  }

  function skip(id: NodeId, because: NodeId): Promise<void> {
    const message = `${labelOf(stepAt(run, because).step)} ${SKIP_REASONS[assertDefined(statuses.get(because))]}`;
    return record(id, { status: "skipped", message });
  }

  async function startReady(among?: NodeId[]): Promise<void> {
    const { ready, skipped } = next(graph, statuses, among);
    const isNew = (id: NodeId) => !seen.has(id) && seen.add(id);
    const outcomes = await Promise.allSettled([
      ...ready.filter(isNew).map(start),
      ...skipped.filter(({ node }) => isNew(node)).map(({ node, because }) => skip(node, because)),
    ]);
    // A journal that cannot be written ends the run, but only once the steps under way are over.
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  }

  await startReady();
}
