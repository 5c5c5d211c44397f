/** The handlers of the state machine, the schedules and the watcher. Each is a Lambda of its own, and each can be repeated. */
import * as z from "zod";
import type { Environment } from "../../core/base/environment.ts";
import { hasFault } from "../../core/base/errors.ts";
import { runSteps } from "../../core/engine/scheduler.ts";
import { hasTasks } from "../../core/hosted/manifests/needs-task.ts";
import type { Platform } from "../../core/hosted/platform.ts";
import { failRun, finishRun } from "../../core/hosted/run/finish.ts";
import { publishRun } from "../../core/hosted/run/publish.ts";
import { requestRun } from "../../core/hosted/run/queue.ts";
import type { RunRecord } from "../../core/hosted/store/runs.ts";
import { decide } from "../../core/hosted/workers/decide.ts";
import { belongsTo } from "../../core/hosted/workers/jobs.ts";
import { caught, type Decision, describeCaught, job, runState, waitUntil } from "../../core/hosted/workers/state.ts";
import { count, log } from "../aws/log.ts";
import { ticketName, variable } from "../aws/names.ts";
import { handler } from "./invocation.ts";

/** No step is begun with less time left than a slow look-up takes with its retries. */
const STEP_MS = 5 * 60_000;

export const plan = handler(runState, async ({ runId }, { platform, host }) => {
  const { planRun } = await import("../../core/hosted/run/plan.ts");
  const run = await planRun(platform, runId, host);
  log("INFO", "planned", { runId, pipelineId: run?.record.pipelineId, steps: run?.graph.nodes.length });
  return { runId };
});

export const next = handler(runState, async (state, { env, platform, open }): Promise<Decision> => {
  const { runId, round, ticket } = state;
  // A task that never started has left its credentials behind.
  if (ticket) await platform.secrets.delete(ticketName(ticket));
  const run = await open(runId);
  if (!run) return { runId, round, stalls: 0, action: "publish" };
  const issue = async () => (await import("./issue-ticket.ts")).issueTicket(env, platform, run, round);
  const decision = await decide(run, state, hasTasks(env) ? issue : undefined);
  if (decision.action === "wait" && decision.queuedSince !== undefined) {
    count(variable(env, "BUMPLINE_STACK"), "waiting for room in Fargate", { TaskWaits: 1 }, { runId });
  }
  log("INFO", "next round", { runId, round, action: decision.action });
  return decision;
});

/** These steps only read, and stage their edits, so running one twice does no harm. */
const runJob = handler(job, async (own, { platform, host, open }) => {
  // Only the source function may reach the cache of lists.
  const run = await open(own.runId, own.worker === "source" ? platform : { ...platform, lists: undefined });
  let steps = 0;
  if (run) {
    const isOwn = belongsTo(own, run.graph);
    await runSteps(run, {
      accept: (id) => isOwn(id) && platform.now() + STEP_MS < host.deadline,
      onStart: () => steps++,
    });
  }
  log("INFO", "ran steps", { runId: own.runId, steps });
  return { steps };
});

export { runJob as condition, runJob as source, runJob as target };

export const publish = handler(runState, async (state, { env, platform, host, open }): Promise<Decision> => {
  const { runId, round } = state;
  const run = await open(runId);
  const publishing = run && (await publishRun(platform, run));
  if (publishing?.done === false) return waitUntil(state, publishing.retryAt, platform.now());
  await endRun(env, platform, () => finishRun(platform, runId, host, run));
  return { runId, round, stalls: 0, action: "done" };
});

/** From the machine's own `Catch`, or from EventBridge for an execution that ended without reaching it. */
const failureEvent = z.union([
  z.object({ runId: z.string(), error: caught }),
  z.object({ detail: z.object({ name: z.string(), status: z.string() }) }),
]);

const STOP_REASONS = new Map([
  ["TIMED_OUT", "the run reached its time limit"],
  ["ABORTED", "the run was stopped in Step Functions"],
]);

export const failure = handler(failureEvent, async (event, { env, platform }) => {
  const runId = "runId" in event ? event.runId : event.detail.name;
  const reason =
    "runId" in event
      ? describeCaught(event.error)
      : (STOP_REASONS.get(event.detail.status) ?? "the run's execution failed");
  await endRun(env, platform, () => failRun(platform, runId, reason, env));
  return { runId };
});

const firing = z.object({ pipelineId: z.string(), scheduledTime: z.string() });

export const schedule = handler(firing, async ({ pipelineId, scheduledTime }, { platform }) => {
  const run = await requestRun(platform, pipelineId, { type: "schedule", key: scheduledTime }).catch((error) => {
    // The pipeline was removed while this firing was on its way.
    if (!hasFault(error, "not-found")) throw error;
  });
  log("INFO", run ? "schedule fired" : "schedule fired for a removed pipeline", { pipelineId, runId: run?.id });
  return { runId: run?.id };
});

/** One round. A pipeline that cannot be read or written fails the function, after the others have been served. */
export const watcher = handler(z.unknown(), async (_, { env, platform, host }) => {
  const [{ createWatcher }, { watchIntervalMs }] = await Promise.all([
    import("../../core/hosted/watcher.ts"),
    import("../../core/hosted/watch/interval.ts"),
  ]);
  const errors: unknown[] = [];
  const onError = (error: unknown) => errors.push(error);
  const summary = await createWatcher(platform, host, { intervalMs: watchIntervalMs(env), onError })();
  if (summary.pipelines > 0) log("INFO", "watched", { ...summary, errors: errors.length });
  if (errors.length > 0) throw errors[0];
  return summary;
});

/** Counts a run only when this call ended it: a failed execution is reported by itself, and again by EventBridge. */
async function endRun(env: Environment, { now }: Platform, end: () => Promise<RunRecord>): Promise<void> {
  const began = now();
  const { id, pipelineId, result, error, finishedAt = 0 } = await end();
  if (finishedAt < began) return;
  const counts = { Runs: 1, FailedRuns: result === "failed" ? 1 : 0 };
  count(variable(env, "BUMPLINE_STACK"), "run finished", counts, { runId: id, pipelineId, result, error });
}
