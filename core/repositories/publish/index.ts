/**
 * Publishes one working branch. Each write follows from what the remote shows, never from what an earlier run
 * remembered, so a run that died at any point is finished by the next.
 */

import { hasFault, isTransient, messageOf } from "../../base/errors.ts";
import { sleepUntil, WriteBudgetSpent } from "../../clients/github/write-budget.ts";
import type { Publication } from "../../model/report.ts";
import type { BranchWork } from "../../model/repository.ts";
import { needsGit, specOf } from "../../model/scm.ts";
import { type BranchPlan, isOnBase, planBranch } from "../branch/plan.ts";
import { pinnedState, readState } from "../branch/state.ts";
import { targetCommits } from "../branch/target-commits.ts";
import { connectRepository } from "../connect.ts";
import type { RepositoryContext } from "../context.ts";
import { BranchMoved, RefRefused } from "../errors.ts";
import { moveOnce, type Revision } from "../remote.ts";
import type { Repository } from "../repository.ts";

/** Pauses before looking again, after a lost race or a temporary fault. */
const PAUSES_MS = [0, 200, 500, 1500];

/** Throws only when the run has a deadline, and GitHub's limits call for a long wait. */
export async function publishBranch(work: BranchWork, context: RepositoryContext): Promise<Publication> {
  const publication: Publication = { result: "unchanged", notes: [] };
  for (let isResumed = false; ; isResumed = true) {
    try {
      await publish(work, context, publication, isResumed);
      return publication;
    } catch (error) {
      const retryAt = hasFault(error, "rate-limited") ? error.retryAt : undefined;
      if (retryAt && context.services.deadline !== undefined) throw error;
      if (!retryAt || !(error instanceof WriteBudgetSpent))
        return { ...publication, result: "failed", error: messageOf(error) };
      // After a long wait the branch is read again, and an App needs a new token.
      await sleepUntil(context.services, retryAt);
    }
  }
}

async function publish(work: BranchWork, context: RepositoryContext, publication: Publication, isResumed: boolean) {
  const pipelines = work.pipelines.filter(({ failed }) => !failed);
  if (pipelines.length === 0) return withhold(publication, "nothing is published, since a step failed");
  const scm = pipelines[0]?.scm;
  const isKeptLocally = !context.options.push || !context.options.commit;
  const useGit =
    scm && (needsGit(scm) || (isKeptLocally && Boolean(specOf(scm).directory && context.services.workingDirectory)));
  const repository = scm && (await connectRepository(scm, work.pipelineId, context, useGit));
  if (repository) await publishCommits(work, repository, publication, isResumed);
  const refs = pipelines.flatMap(({ targets }) => targets.flatMap((target) => target.refs));
  if (refs.length > 0) await (await import("./new-refs.ts")).createRefs(refs, repository, context, publication);
}

function withhold(publication: Publication, reason: string): void {
  publication.result = "withheld";
  publication.notes.push(reason);
}

async function publishCommits(work: BranchWork, repository: Repository, publication: Publication, isResumed: boolean) {
  const { context, remote, working } = repository;
  Object.assign(publication, { repository: remote.name, branch: working });
  const pinned = await pinnedState(repository);
  const drafts = await targetCommits(work, repository, pinned);
  if (!context.options.push || !context.options.commit) {
    if (drafts.length === 0) return;
    withhold(publication, `nothing is pushed, since --${context.options.commit ? "push" : "commit"}=false is set`);
    const plan = await planBranch(work, repository, pinned, drafts, pinned.start);
    return keepInDirectory(repository, plan, publication);
  }

  for (let attempt = 0; ; attempt++) {
    try {
      const isRetry = isResumed || attempt > 0;
      const state = isRetry ? await readState(repository, pinned) : pinned;
      const plan = await planBranch(work, repository, state, drafts, pinned.start);
      await applyPlan(work, repository, plan, publication, isRetry);
      if (publication.result === "published") await keepInDirectory(repository, plan, publication);
      return;
    } catch (error) {
      if (error instanceof RefRefused && error.isQueued) {
        return withhold(publication, `${working} is in a merge queue, so it is left as it is until that is done`);
      }
      const pause = PAUSES_MS[attempt];
      const isRetryable = error instanceof BranchMoved || (isTransient(error) && error.fault !== "rate-limited");
      if (pause === undefined || !isRetryable) throw error;
      await context.services.sleep(pause * (1 + Math.random()));
    }
  }
}

async function applyPlan(
  work: BranchWork,
  repository: Repository,
  plan: BranchPlan,
  publication: Publication,
  isRetry: boolean,
): Promise<void> {
  const { remote, context, working, base } = repository;
  const { state } = plan;
  const old = working === base ? state.base : state.branch?.head;
  publication.notes = [...plan.notes];
  publication.commit = old?.sha;
  if (plan.drafts.length === 0 && !state.branch) return;

  const pullRequest = await pullRequestFor(work, repository, plan, publication);
  const declined = pullRequest?.declined(old?.sha);
  if (declined) {
    publication.pullRequest = { number: declined.number, url: declined.url, state: "closed" };
    if (plan.drafts.length > 0) publication.result = "withheld";
    publication.notes.push("a person closed the pull request for this change; a newer version opens a new one");
    return;
  }

  let head: Revision = old ?? plan.parent;
  if (plan.drafts.length > 0) {
    const { note, ...made } = await remote.commit(plan.parent, plan.drafts, working);
    const isOldOnBase = state.branch?.fork.sha === old?.sha;
    const rewrites = plan.parent.sha !== old?.sha && !isOldOnBase;
    await moveOnce(remote, `refs/heads/${working}`, { from: old?.sha, to: made.sha, rewrites });
    head = made;
    Object.assign(publication, { result: "published", commit: head.sha });
    if (note) publication.notes.push(note);
  }

  const isOnNewBase = plan.drafts.length > 0 && plan.parent.sha === state.base.sha;
  const fork = isOnNewBase ? state.base : (state.branch?.fork ?? state.base);
  const isObsolete = async () => plan.isObsolete || isOnBase(repository, state, fork, head);
  const expectedHeads = isRetry ? undefined : [head.sha, old?.sha];
  await pullRequest?.sync({ head: head.sha, expectedHeads, isObsolete }, publication);
  if (context.options.cleanGitBranches && working !== base && state.people.length === 0 && (await isObsolete())) {
    publication.notes.push(await deleteBranch(repository, head.sha));
  }
}

/** Says how it went. A branch that a rule keeps does no harm. */
async function deleteBranch({ remote, working, base }: Repository, head: string): Promise<string> {
  try {
    await moveOnce(remote, `refs/heads/${working}`, { from: head });
    return `${working} is deleted, since ${base} has all of it`;
  } catch (error) {
    if (!(error instanceof RefRefused)) throw error;
    return `${working} stays, although ${base} has all of it: ${error.words}`;
  }
}

async function pullRequestFor(work: BranchWork, repository: Repository, plan: BranchPlan, publication: Publication) {
  const { forge, working, base } = repository;
  if (forge && work.pipelines.some(({ actions, failed }) => actions.length > 0 && !failed)) {
    return (await import("../pull-request/index.ts")).BranchPullRequest.read(work, repository, forge, plan);
  }
  if (forge && working !== base && plan.drafts.length > 0) {
    publication.notes.push("no pull request is opened: for one, add an action of the kind github/pullrequest");
  }
  return undefined;
}

async function keepInDirectory(repository: Repository, plan: BranchPlan, publication: Publication) {
  if (!repository.spec.directory || !repository.context.services.workingDirectory) return;
  const { updateDirectory } = await import("./directory.ts");
  publication.notes.push(await updateDirectory(repository, plan, publication));
}
