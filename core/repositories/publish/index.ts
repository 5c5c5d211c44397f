/**
 * Publishes one working branch. Every step starts from what the remote shows, and none depends on what an earlier run
 * remembered, so a run that died at any point is finished by the next.
 */
import { hasFault, isTransient, messageOf } from "../../base/errors.ts";
import type { Run } from "../../engine/types.ts";
import type { Publication } from "../../model/report.ts";
import type { BranchWork } from "../../model/repository.ts";
import { needsGit, specOf } from "../../model/scm.ts";
import { isOnBase, type Plan, planBranch } from "../branch/plan.ts";
import { pinnedStanding, readStanding, type Standing } from "../branch/state.ts";
import { draftsOf } from "../branch/target-commits.ts";
import { BranchMoved, moveOnce } from "../move.ts";
import type { Proposal } from "../pull-request/index.ts";
import type { Revision } from "../remote.ts";
import { connectRepository, type Repository } from "../repository.ts";

/** Pauses before looking again, after a lost race or a passing fault. */
const PAUSES_MS = [0, 200, 500, 1500];

/** Throws only when the run has a deadline and GitHub asks it to wait past it. */
export async function publishBranch(work: BranchWork, run: Run): Promise<Publication> {
  const publication: Publication = { result: "unchanged", notes: [] };
  const pipelines = work.pipelines.filter(({ failed }) => !failed);
  if (pipelines.length === 0) return { result: "withheld", notes: ["nothing is published, since a step failed"] };
  try {
    const scm = pipelines[0]?.scm;
    const isKeptLocally = !run.options.push || !run.options.commit;
    const useGit =
      scm && (needsGit(scm) || (isKeptLocally && Boolean(specOf(scm).directory && run.services.homeFolder)));
    const repository = scm && (await connectRepository(scm, work.pipelineId, run, useGit));
    if (repository) await publishCommits(work, repository, publication);
    const refs = pipelines.flatMap(({ targets }) => targets.flatMap((target) => target.refs));
    if (refs.length > 0) await (await import("./new-refs.ts")).createRefs(refs, repository, run, publication);
    return publication;
  } catch (error) {
    if (hasFault(error, "rate-limited") && error.retryAt && run.services.deadline !== undefined) throw error;
    return { ...publication, result: "failed", error: messageOf(error) };
  }
}

async function publishCommits(work: BranchWork, repository: Repository, publication: Publication): Promise<void> {
  const { run, remote, working } = repository;
  Object.assign(publication, { repository: remote.name, branch: working });
  const pinned = await pinnedStanding(repository);
  const drafts = await draftsOf(work, repository, pinned);
  if (!run.options.push || !run.options.commit) {
    if (drafts.length === 0) return;
    publication.result = "withheld";
    publication.notes.push(`nothing is pushed, since --${run.options.commit ? "push" : "commit"}=false is set`);
    const plan = await planBranch(work, repository, pinned, drafts, pinned.start);
    return keepInDirectory(repository, pinned, plan, publication);
  }

  for (let attempt = 0; ; attempt++) {
    try {
      const standing = attempt === 0 ? pinned : await readStanding(repository, pinned);
      const plan = await planBranch(work, repository, standing, drafts, pinned.start);
      await carryOut(work, repository, standing, plan, publication, attempt > 0);
      if (publication.result === "published") await keepInDirectory(repository, standing, plan, publication);
      return;
    } catch (error) {
      const pause = PAUSES_MS[attempt];
      const mayPass = error instanceof BranchMoved || (isTransient(error) && error.fault !== "rate-limited");
      if (pause === undefined || !mayPass) throw error;
      await run.services.sleep(pause * (1 + Math.random()));
    }
  }
}

async function carryOut(
  work: BranchWork,
  repository: Repository,
  standing: Standing,
  plan: Plan,
  publication: Publication,
  isFresh: boolean,
): Promise<void> {
  const { remote, run, working, base } = repository;
  const old = working === base ? standing.base : standing.branch?.head;
  publication.notes = [...plan.notes];
  publication.commit = old?.sha;
  if (plan.drafts.length === 0 && !standing.branch) return;

  const proposal = await proposalFor(work, repository, plan, publication);
  const declined = proposal?.declined(old);
  if (declined) {
    publication.pullRequest = { number: declined.number, url: declined.html_url, state: "closed" };
    const note = "a person closed the pull request for this change; a newer version opens a new one";
    if (plan.drafts.length > 0) publication.result = "withheld";
    publication.notes.push(note);
    return;
  }

  let head: Revision = old ?? plan.parent;
  if (plan.drafts.length > 0) {
    const { note, ...made } = await remote.commit(plan.parent, plan.drafts, working);
    const isOldOnBase = standing.branch?.fork.sha === old?.sha;
    const rewrites = plan.parent.sha !== old?.sha && !isOldOnBase;
    await moveOnce(remote, `refs/heads/${working}`, { from: old?.sha, to: made.sha, rewrites });
    head = made;
    Object.assign(publication, { result: "published", commit: head.sha });
    if (note) publication.notes.push(note);
  }

  const isOnNewBase = plan.drafts.length > 0 && plan.parent.sha === standing.base.sha;
  const fork = isOnNewBase ? standing.base : (standing.branch?.fork ?? standing.base);
  const isSpent = async () => plan.isSpent || isOnBase(repository, standing, fork, head);
  await proposal?.settle({ head, known: isFresh ? undefined : [head.sha, old?.sha], isSpent }, publication);
  if (run.options.cleanGitBranches && working !== base && standing.people.length === 0 && (await isSpent())) {
    await moveOnce(remote, `refs/heads/${working}`, { from: head.sha });
    publication.notes.push(`${working} is deleted, since ${base} has all of it`);
  }
}

async function proposalFor(
  work: BranchWork,
  repository: Repository,
  plan: Plan,
  publication: Publication,
): Promise<Proposal | undefined> {
  const { session, working, base } = repository;
  if (session && work.pipelines.some(({ actions, failed }) => actions.length > 0 && !failed)) {
    return (await import("../pull-request/index.ts")).Proposal.open(work, repository, session, plan);
  }
  if (session && working !== base && plan.drafts.length > 0) {
    publication.notes.push("no pull request is opened: for one, add an action of the kind github/pullrequest");
  }
  return undefined;
}

async function keepInDirectory(repository: Repository, standing: Standing, plan: Plan, publication: Publication) {
  if (!repository.spec.directory || !repository.run.services.homeFolder) return;
  const { updateDirectory } = await import("./directory.ts");
  publication.notes.push(await updateDirectory(repository, standing, plan, publication));
}
