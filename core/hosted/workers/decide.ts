import { next } from "../../engine/next.ts";
import { runSteps } from "../../engine/scheduler.ts";
import type { HostedRun } from "../run/open.ts";
import { readPublications, unpublishedBranches } from "../run/publish.ts";
import { assignJobs } from "./jobs.ts";
import { type Decision, describeCaught, type RunState, waitUntil } from "./state.ts";
import { failInterrupted, publishesWithGit, readPause } from "./task-protocol.ts";

/** Rounds in a row that may finish nothing, such as tasks that never started. */
const MAX_STALLS = 3;

/** Looks at what the last round did, and says what the state machine does next. */
export async function decide(run: HostedRun, before: RunState, issueTicket: () => Promise<string>): Promise<Decision> {
  const { runId, round, ticket, taskError } = before;
  const cause = taskError ? ` (${describeCaught(taskError)})` : "";
  if (ticket) {
    await failInterrupted(run, cause);
    const resumeAt = await readPause(run, ticket);
    if (resumeAt !== undefined) return waitUntil(before, resumeAt, run.services.now());
  }

  const { ready, progress, needsTask } = await readProgress(run);
  const stalls = progress === before.progress ? before.stalls + 1 : 0;
  if (stalls >= MAX_STALLS) throw new Error(`the run got no further in ${MAX_STALLS} tries${cause}`);
  const state = { runId, round: round + 1, progress, stalls };

  // The task takes a minute to start, so it waits until the functions have nothing left, and then takes everything.
  const jobs = assignJobs(runId, run.graph, ready, round);
  if (jobs.length > 0) return { ...state, action: "steps", jobs };
  if (!needsTask) return { ...state, action: "publish" };
  return { ...state, action: "task", ticket: await issueTicket() };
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
