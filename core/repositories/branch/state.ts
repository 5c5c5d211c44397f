import { hasFault } from "../../base/errors.ts";
import { personBehind } from "../commits/ownership.ts";
import type { Revision, Survey } from "../remote.ts";
import type { Repository } from "../repository.ts";

/** Where a working branch stands, and so what steps see and new commits go on. Plain JSON. */
export interface Standing extends Survey {
  start: Revision;
  /** The branch is behind its base and is to be made anew on it. */
  isRebuilt: boolean;
  /** The authors of commits that are not ours. */
  people: string[];
}

/** The standing that all of a run's steps share, in whichever process they run. */
export function pinnedStanding(repository: Repository): Promise<Standing> {
  return repository.run.journal.once(`standing ${repository.key}`, () => readStanding(repository));
}

/**
 * `pinned` is what the steps saw, for a run that looks again. Their changes are all that the branch needs only if they
 * were made to replace this very head, so no other is rebuilt: the next run catches up.
 */
export async function readStanding(repository: Repository, pinned?: Standing): Promise<Standing> {
  const { remote, spec } = repository;
  const { base, branch } = await remote.survey(repository);
  if (!branch || branch.commits.length === 0) return { base, branch, start: base, isRebuilt: false, people: [] };

  const names = branch.commits.flatMap((commit) => personBehind(commit, spec) ?? []);
  const people = [...new Set(branch.isWhole ? names : [...names, "others"])];
  const mayRebuild = branch.fork.sha !== base.sha && (spec.force ?? spec.kind === "github");
  if (mayRebuild && people.length > 0 && (await wasMerged(repository, branch.head))) {
    return { base, branch: { ...branch, commits: [] }, start: base, isRebuilt: true, people: [] };
  }
  const isReplaceable = !pinned || (pinned.isRebuilt && pinned.branch?.head.sha === branch.head.sha);
  const isRebuilt = mayRebuild && people.length === 0 && isReplaceable;
  return { base, branch, start: isRebuilt ? base : branch.head, isRebuilt, people };
}

/** After a squash or rebase merge, the base has a person's work but not their commits. */
async function wasMerged(repository: Repository, head: Revision): Promise<boolean> {
  if (!repository.session?.credentials) return false;
  const { openPulls } = await import("../github/pull-requests.ts");
  try {
    const { list } = await openPulls(repository.session, repository, false);
    return list.some((pull) => pull.merged_at && pull.head.sha === head.sha);
  } catch (error) {
    // A token that only pushes need not see pull requests.
    if (hasFault(error, "denied")) return false;
    throw error;
  }
}
