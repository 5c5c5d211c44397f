import { next } from "../../core/engine/next.ts";
import { runSteps } from "../../core/engine/scheduler.ts";
import type { HostedRun } from "../../core/hosted/run/open.ts";
import { readPublications, unpublishedBranches } from "../../core/hosted/run/publish.ts";
import { assignJobs } from "../../core/hosted/workers/jobs.ts";
import { type Decision, describeCaught, type RunState, waitUntil } from "../../core/hosted/workers/state.ts";
import { failInterrupted, publishesWithGit, readPause } from "../../core/hosted/workers/task-protocol.ts";
import { log } from "../aws/log.ts";
import { ticketName } from "../aws/names.ts";
import type { Invocation } from "./invocation.ts";

/** Rounds in a row that may finish nothing, such as tasks that never started. */
const MAX_STALLS = 3;

/** Takes stock after a round, and says what the machine does next. */
export async function decide(position: RunState, { env, platform, open }: Invocation): Promise<Decision> {
  const { runId, round, ticket, taskError } = position;
  // A task that never started has left its credentials behind.
  if (ticket) await platform.secrets.delete(ticketName(ticket));
  const run = await open(runId);
  if (!run) return { runId, round, stalls: 0, action: "publish" };

  const trouble = taskError ? ` (${describeCaught(taskError)})` : "";
  if (ticket) {
    await failInterrupted(run, trouble);
    const resumeAt = await readPause(run, ticket);
    if (resumeAt !== undefined) return waitUntil(position, resumeAt, platform.now());
  }

  const { ready, progress, needsTask } = await takeStock(run);
  const stalls = progress === position.progress ? position.stalls + 1 : 0;
  if (stalls >= MAX_STALLS) throw new Error(`the run got no further in ${MAX_STALLS} tries${trouble}`);
  const state = { runId, round: round + 1, progress, stalls };
  log("INFO", "next round", { ...state, ready: ready.length });

  // The task takes a minute to start, so it waits until the functions have nothing left, and then takes everything.
  const jobs = assignJobs(runId, run.graph, ready, round);
  if (jobs.length > 0) return { ...state, action: "steps", jobs };
  if (!needsTask) return { ...state, action: "publish" };
  const { issueTicket } = await import("./issue-ticket.ts");
  return { ...state, action: "task", ticket: await issueTicket(env, platform, run, round) };
}

async function takeStock(run: HostedRun) {
  // Taking no step, this only records those that will never run.
  await runSteps(run, { accept: () => false });
  const statuses = await run.journal.statuses();
  const { ready, done } = next(run.graph, statuses);
  if (!done || !publishesWithGit(run)) return { ready, progress: statuses.size, needsTask: !done };
  const [published, unpublished] = await Promise.all([readPublications(run), unpublishedBranches(run)]);
  return { ready, progress: statuses.size + published.size, needsTask: unpublished.length > 0 };
}
