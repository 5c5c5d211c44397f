/**
 * Rebuilding redoes the targets that ran. Those that failed, were skipped or belong to a manifest that is not in this
 * run still own their commits, which are made again on the new base.
 */

import type { BranchWork, Draft } from "../../model/repository.ts";
import { replay } from "../commits/replay.ts";
import { changesIn, formatTrailer, idOf } from "../commits/trailers.ts";
import type { Commit } from "../remote.ts";
import type { Repository } from "../repository.ts";
import type { BranchState } from "./state.ts";

interface CarriedOver {
  drafts: Draft[];
  /** Files with lines that the base, or this run, has changed differently. */
  conflicts: string[];
}

/** Undefined when the run has no cause to touch the branch. */
export async function carryOver(
  work: BranchWork,
  repository: Repository,
  { base, branch }: BranchState,
  own: Draft[],
): Promise<CarriedOver | undefined> {
  const settled = new Set(work.pipelines.filter((pipeline) => pipeline.settled).map(idOf));
  const ran = new Set(work.pipelines.flatMap(({ targets }) => targets.map(idOf)));
  const isRedone = ({ message }: Commit) => {
    const changes = changesIn(message);
    // Updatecli's commits do not say whose they are.
    if (changes.length === 0) return work.pipelines.every((pipeline) => pipeline.settled);
    return changes.every(({ manifest, target }) => ran.has(target) || settled.has(manifest));
  };

  const kept: Draft[] = [];
  const commits = branch?.commits ?? [];
  for (const [at, commit] of commits.entries()) {
    if (isRedone(commit)) continue;
    const parent = commits[at - 1] ?? branch?.fork ?? base;
    const files = await repository.filesAt(parent).changesTo(repository.filesAt(commit));
    kept.push({ message: withoutTargets(commit.message, ran), author: commit.author, files, gpg: repository.spec.gpg });
  }
  const carried = await replay(kept, repository.filesAt(base), own);

  if (own.length > 0) return carried;
  if (carried.drafts.length > 0) return kept.length < commits.length ? carried : undefined;
  // No old edit applies any more. One in conflict with the base is given up only in a run of its own manifest.
  return carried.conflicts.length === 0 || kept.every((draft) => isOwnerPresent(draft, work)) ? carried : undefined;
}

/** Removes from a squashed commit the trailers of targets that have a new commit in this run. */
function withoutTargets(message: string, targets: Set<string>): string {
  return changesIn(message)
    .filter(({ target }) => targets.has(target))
    .reduce((text, change) => text.replace(`${formatTrailer(change)}\n`, ""), `${message.trimEnd()}\n`);
}

function isOwnerPresent({ message }: Draft, { pipelines }: BranchWork): boolean {
  const present = pipelines.filter(({ failed }) => !failed).map(idOf);
  const changes = changesIn(message);
  return changes.length > 0 && changes.every(({ manifest }) => present.includes(manifest));
}
