/** Decides what a working branch should become. It only reads. */

import { BumplineError, invalid } from "../../base/errors.ts";
import type { BranchWork, Draft } from "../../model/repository.ts";
import { isSameFile } from "../../workspace/staged.ts";
import { mergeFile } from "../commits/merge-text.ts";
import { netOf, replay } from "../commits/replay.ts";
import { formatTrailer, netChanges } from "../commits/trailers.ts";
import type { Revision } from "../remote.ts";
import type { Repository } from "../repository.ts";
import { SubmoduleChange } from "../snapshot.ts";
import { carryOver } from "./carry-over.ts";
import type { BranchState } from "./state.ts";

export interface BranchPlan {
  /** The state that the plan starts from. */
  state: BranchState;
  parent: Revision;
  /** Empty when the branch stays where it is. */
  drafts: Draft[];
  /** The messages of the commits that the branch will have over its base. */
  messages: string[];
  /** The commits that the branch has over its base, unless it is made anew. */
  kept: string[];
  /** Whether nothing on the branch is wanted any more. */
  isObsolete: boolean;
  /** Whether no person has a commit on the branch. */
  isAllOurs: boolean;
  notes: string[];
}

/** `drafts` were made on `madeOn`, which is `state.start` unless someone has pushed since. */
export async function planBranch(
  work: BranchWork,
  repository: Repository,
  state: BranchState,
  drafts: Draft[],
  madeOn: Revision,
): Promise<BranchPlan> {
  const { start, branch, isRebuilt, people } = state;
  const own = madeOn.sha === start.sha ? drafts : await redo(drafts, repository, start);
  const existing = (branch?.commits ?? []).map(({ message }) => message);
  const plan: BranchPlan = {
    state,
    parent: start,
    drafts: own,
    messages: isRebuilt ? [] : existing,
    kept: isRebuilt ? [] : (branch?.commits ?? []).map(({ sha }) => sha),
    isObsolete: false,
    isAllOurs: people.length === 0,
    notes: [],
  };

  if (people.length > 0) {
    const behind = branch?.fork.sha === state.base.sha ? "" : `, so it is not rebuilt on ${repository.base}`;
    plan.notes.push(`${repository.working} has commits by ${people.join(", ")}, which are kept${behind}`);
  }
  if (isRebuilt) {
    const carried = await carryOver(work, repository, state, own);
    if (!carried) return { ...plan, messages: existing };
    plan.drafts = [...own, ...carried.drafts];
    plan.isObsolete = plan.drafts.length === 0;
    for (const path of carried.conflicts)
      plan.notes.push(`an older edit of ${path} no longer applies, and is left out`);
  }
  plan.messages = [...plan.messages, ...plan.drafts.map(({ message }) => message)];
  const isSquashed = repository.spec.commitmessage?.squash && people.length === 0 && plan.drafts.length > 0;
  return isSquashed ? squash(plan, repository, own) : plan;
}

async function redo(drafts: Draft[], repository: Repository, start: Revision): Promise<Draft[]> {
  const { drafts: redone, conflicts } = await replay(drafts, repository.filesAt(start));
  if (conflicts.length === 0) return redone;
  const place = `${conflicts.join(", ")} on ${repository.working} of ${repository.remote.name}`;
  throw new BumplineError("conflict", `someone changed the same lines of ${place} during this run; run it again`);
}

/** One commit on the fork, with the last target's message and every target's trailer. */
async function squash(plan: BranchPlan, repository: Repository, own: Draft[]): Promise<BranchPlan> {
  if (repository.working === repository.base) throw invalid("commitmessage.squash needs workingbranch: true");
  const last = own.at(-1) ?? plan.drafts.at(-1);
  if (!last) return plan;
  const { base, branch } = plan.state;
  const parent = plan.parent.sha === base.sha ? base : (branch?.fork ?? base);
  const existing = await repository.filesAt(parent).changesTo(repository.filesAt(plan.parent));
  const files = netOf([...existing, ...plan.drafts.flatMap((draft) => draft.files)]);
  const trailers = netChanges(plan.messages).map(formatTrailer).join("\n");
  const message = last.message.replace(/(?:^Bumpline-Change: .*\n)+/m, () => (trailers ? `${trailers}\n` : ""));
  return { ...plan, parent, drafts: [{ ...last, message, files }], messages: [message] };
}

/** Whether merging the branch would change nothing. */
export async function isOnBase(repository: Repository, { base, branch }: BranchState, fork: Revision, head: Revision) {
  if (head.tree === base.tree || head.tree === fork.tree) return true;
  if (fork.sha === base.sha) return false;
  if (branch?.sample && (await wouldChange(repository, branch.sample, [fork, head, base]))) return false;
  try {
    const files = await repository.filesAt(fork).changesTo(repository.filesAt(head));
    const whole: Draft = { message: "", author: { name: "", email: "" }, files };
    const { drafts, conflicts } = await replay([whole], repository.filesAt(base));
    return drafts.length + conflicts.length === 0;
  } catch (error) {
    if (error instanceof SubmoduleChange) return false;
    throw error;
  }
}

/** One file usually shows a difference, in fewer requests than comparing trees. False means "not known". */
async function wouldChange({ remote }: Repository, path: string, revisions: Revision[]): Promise<boolean> {
  const found = await Promise.all(revisions.map(({ sha }) => remote.peek?.(sha, path)));
  const [before, after, current] = found.map((bytes) => bytes && { bytes, mode: "100644" as const });
  if (!before || !after || !current) return false;
  const { file, hasConflict } = mergeFile(before, after, current);
  return hasConflict || !isSameFile(file, current);
}
