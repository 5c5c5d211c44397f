import { hasFault, messageOf } from "../../base/errors.ts";
import { collectBranches } from "../../engine/branches.ts";
import type { Publication } from "../../model/report.ts";
import type { BranchWork } from "../../model/repository.ts";
import type { Storage } from "../platform.ts";
import { openCodec } from "../store/encryption.ts";
import { getRun, isOver } from "../store/runs.ts";
import type { HostedRun } from "./open.ts";

/** No branch is begun with less time than this left, unless it is the first. */
const BRANCH_MS = 60_000;

/** `retryAt` is in epoch milliseconds, and may be now. */
export type Publishing = { done: true } | { done: false; retryAt: number };

const keyOf = (branch: BranchWork) => `publication ${branch.key}`;
const branchesOf = async (run: HostedRun) => (run.options.mode === "apply" ? collectBranches(run) : []);

/**
 * Publishes branch by branch, once every step is over, and records each outcome. Near the host's deadline, or when
 * GitHub asks for a longer wait, it stops: open the run again at `retryAt` and call it again.
 * Branches that `accept` declines are left for another process, and do not count against `done`.
 */
export async function publishRun(
  storage: Storage,
  run: HostedRun,
  accept: (branch: BranchWork) => boolean = () => true,
): Promise<Publishing> {
  const { deadline = Infinity, now } = run.services;
  let hasWorked = false;
  for (const branch of (await branchesOf(run)).filter(accept)) {
    if (await run.journal.recall(keyOf(branch))) continue;
    if (hasWorked && now() + BRANCH_MS > deadline) return { done: false, retryAt: now() };
    // A run that was given up, or whose pipeline was removed, publishes no more.
    const record = await getRun(storage, run.record.id);
    if (isOver(record)) break;
    if (!hasWorked) await openCodec(storage.secrets, record.pipelineId, record.incarnation);
    hasWorked = true;
    try {
      const publication = await publish(branch, run);
      await run.journal.once(keyOf(branch), async () => publication);
    } catch (error) {
      if (!asksToWait(error)) throw error;
      return { done: false, retryAt: error.retryAt };
    }
  }
  return { done: true };
}

function asksToWait(error: unknown): error is { retryAt: number } {
  return hasFault(error, "rate-limited") && error.retryAt !== undefined;
}

async function publish(branch: BranchWork, run: HostedRun): Promise<Publication> {
  if (!branch.scm) return { result: "withheld", notes: ["a hosted run publishes only targets that have an scmid"] };
  const { publishBranch } = await import("../../repositories/publish/index.ts");
  try {
    return await publishBranch(branch, run);
  } catch (error) {
    if (asksToWait(error) && run.services.deadline !== undefined) throw error;
    return { result: "failed", notes: [], error: messageOf(error) };
  }
}

/** What has been published so far, by `BranchWork.key`. */
export async function readPublications(run: HostedRun): Promise<Map<string, Publication>> {
  if ((await run.journal.statuses()).size < run.graph.nodes.length) return new Map();
  const found = await Promise.all(
    (await branchesOf(run)).map(async (branch) => {
      const publication = await run.journal.recall<Publication>(keyOf(branch));
      return publication ? [[branch.key, publication] as const] : [];
    }),
  );
  return new Map(found.flat());
}

export async function unpublishedBranches(run: HostedRun): Promise<BranchWork[]> {
  const published = await readPublications(run);
  return (await branchesOf(run)).filter(({ key }) => !published.has(key));
}
