import { authorOf, isOurs } from "./message.ts";
import type { Commit, Revision, Survey } from "./remote.ts";
import type { Repository } from "./repository.ts";
import { changesIn } from "./trailers.ts";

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

export async function readStanding(repository: Repository): Promise<Standing> {
  const { remote, spec } = repository;
  const { base, branch } = await remote.survey(repository);
  if (!branch || branch.commits.length === 0) return { base, branch, start: base, isRebuilt: false, people: [] };

  const others = branch.commits.filter((commit) => !isOurs(commit, authorOf(spec)));
  const people = [...new Set([...others.map(nameOf), ...(branch.isWhole ? [] : ["others"])])];
  const mayRebuild = branch.fork.sha !== base.sha && (spec.force ?? spec.kind === "github");
  if (mayRebuild && people.length > 0 && (await wasMerged(repository, branch.head))) {
    return { base, branch: { ...branch, commits: [] }, start: base, isRebuilt: true, people: [] };
  }
  const isRebuilt = mayRebuild && people.length === 0;
  return { base, branch, start: isRebuilt ? base : branch.head, isRebuilt, people };
}

/** An amended commit keeps our name as its author. */
function nameOf({ message, author, committer }: Commit): string {
  return changesIn(message).length > 0 ? committer.name : author.name;
}

/** After a squash or rebase merge, the base has a person's work but not their commits. */
async function wasMerged(repository: Repository, head: Revision): Promise<boolean> {
  if (!repository.session?.credentials) return false;
  const { openPulls } = await import("./pull-request/pulls.ts");
  const { list } = await openPulls(repository.session, repository, false);
  return list.some((pull) => pull.merged_at && pull.head.sha === head.sha);
}
