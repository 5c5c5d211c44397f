import { hasFault } from "../../base/errors.ts";
import { humanAuthorOf } from "../commits/ownership.ts";
import type { BranchComparison, Revision } from "../remote.ts";
import type { Repository } from "../repository.ts";

/** A working branch as a run found it. Hosted runs store this as JSON. */
export interface BranchState extends BranchComparison {
  /** The commit that steps read, and that new commits go on. */
  start: Revision;
  /** The branch is behind its base and is to be made anew on it. */
  isRebuilt: boolean;
  /** The authors of commits that are not ours. */
  people: string[];
}

/** Read once for each run, so that its steps see the same commits in every process. The key is stored, so it is fixed. */
export function pinnedState(repository: Repository): Promise<BranchState> {
  return repository.context.journal.once(`standing ${repository.key}`, () => readState(repository));
}

/**
 * After a lost race, `pinned` is the state that the steps saw. Their changes can replace the branch only if they were
 * made to replace its present head; otherwise they go on top of it, and the next run rebuilds it.
 */
export async function readState(repository: Repository, pinned?: BranchState): Promise<BranchState> {
  const { remote, spec } = repository;
  const { base, branch } = await remote.compareBranches(repository);
  if (!branch || branch.commits.length === 0) return { base, branch, start: base, isRebuilt: false, people: [] };

  const names = branch.commits.flatMap((commit) => humanAuthorOf(commit, spec) ?? []);
  const people = [...new Set(branch.isWhole ? names : [...names, "others"])];
  const mayRebuild = branch.fork.sha !== base.sha && (spec.force ?? spec.kind !== "git");
  if (mayRebuild && people.length > 0 && (await wasMerged(repository, branch.head))) {
    return { base, branch: { ...branch, commits: [] }, start: base, isRebuilt: true, people: [] };
  }
  const isReplaceable = !pinned || (pinned.isRebuilt && pinned.branch?.head.sha === branch.head.sha);
  const isRebuilt = mayRebuild && people.length === 0 && isReplaceable;
  return { base, branch, start: isRebuilt ? base : branch.head, isRebuilt, people };
}

/** After a squash or rebase merge, the base has a person's work but not their commits. */
async function wasMerged(repository: Repository, head: Revision): Promise<boolean> {
  if (!repository.forge?.hasCredentials) return false;
  try {
    const { list } = await repository.forge.pullRequests(repository, false);
    return list.some((pull) => pull.state === "merged" && pull.head === head.sha);
  } catch (error) {
    // A token that only pushes need not see pull requests.
    if (hasFault(error, "denied")) return false;
    throw error;
  }
}
