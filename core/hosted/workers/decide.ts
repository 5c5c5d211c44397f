import { randomInt } from "node:crypto";
import { next } from "../../engine/next.ts";
import { runSteps } from "../../engine/scheduler.ts";
import { withoutTask } from "../manifests/needs-task.ts";
import type { HostedRun } from "../run/open.ts";
import { readPublications, unpublishedBranches } from "../run/publish.ts";
import { assignJobs } from "./jobs.ts";
import { type Decision, describeCaught, isOutOfCapacity, type RunState, waitUntil } from "./state.ts";
import { failInterrupted, publishesWithGit, readPause } from "./task-protocol.ts";

/** Rounds in a row that may finish nothing, such as tasks that never started. */
const MAX_STALLS = 3;

/** The pause after the first task that achieved nothing. It grows with each further one. */
const RETRY_SECONDS = 30;
const MAX_QUEUE_HOURS = 6;

/** Looks at what the last round did, and says what the state machine does next. Without `issueTicket` there is no task. */
export async function decide(run: HostedRun, before: RunState, issueTicket?: () => Promise<string>): Promise<Decision> {
  const { runId, round, ticket, taskError } = before;
  const now = run.services.now();
  const cause = taskError ? ` (${describeCaught(taskError)})` : "";
  if (ticket) {
    await failInterrupted(run, cause);
    const resumeAt = await readPause(run, ticket);
    if (resumeAt !== undefined) return waitUntil(before, resumeAt, now);
  }

  const { ready, progress, needsTask } = await readProgress(run);
  const isStuck = progress === before.progress;
  if (isStuck && taskError && isOutOfCapacity(taskError)) return waitForCapacity(before, now, cause);
  const hasWaited = before.seconds !== undefined;
  const stalls = isStuck ? before.stalls + (hasWaited ? 0 : 1) : 0;
  if (stalls >= MAX_STALLS) throw new Error(`the run got no further in ${MAX_STALLS} tries${cause}`);
  const state = { runId, round: round + 1, progress, stalls, queuedSince: hasWaited ? before.queuedSince : undefined };
  if (isStuck && taskError) return { ...state, action: "wait", seconds: RETRY_SECONDS * stalls };

  // The task takes a minute to start, so it waits until the functions have nothing left, and then takes everything.
  const jobs = assignJobs(runId, run.graph, ready, round);
  if (jobs.length > 0) return { ...state, action: "steps", jobs };
  if (!needsTask) return { ...state, action: "publish" };
  if (issueTicket) return { ...state, action: "task", ticket: await issueTicket() };

  // A push refuses such steps, but manifests in a home repository change without one.
  if (ready.length === 0) throw new Error(withoutTask("publishing"));
  await Promise.all(ready.map((id) => run.journal.record(id, { status: "failed", error: withoutTask("this step") })));
  return decide(run, state);
}

/** Waiting for other runs' tasks is no stall. The pause is random, so that runs which began together spread out. */
function waitForCapacity(before: RunState, now: number, cause: string): Decision {
  const { runId, round, progress, stalls, queuedSince = now } = before;
  if (now - queuedSince > MAX_QUEUE_HOURS * 3_600_000) {
    throw new Error(`Fargate had no room for the task in ${MAX_QUEUE_HOURS} hours; check the account's quota${cause}`);
  }
  return { runId, round, progress, stalls, queuedSince, action: "wait", seconds: randomInt(30, 120) };
}

async function readProgress(run: HostedRun) {
  // With no step accepted, this only records as skipped those that can never run.
  await runSteps(run, { accept: () => false });
  const statuses = await run.journal.statuses();
  const { ready, done } = next(run.graph, statuses);
  if (!done || !publishesWithGit(run)) return { ready, progress: statuses.size, needsTask: !done };
  const [published, unpublished] = await Promise.all([readPublications(run), unpublishedBranches(run)]);
  return { ready, progress: statuses.size + published.size, needsTask: unpublished.length > 0 };
}
