/** Decides what a working branch should become. It only reads. */
import { BumplineError, invalid } from "../errors.ts";
import type { Commit, Revision } from "./remote.ts";
import { netOf, replay } from "./replay.ts";
import type { Repository } from "./repository.ts";
import { SubmoduleChange } from "./snapshot.ts";
import type { Standing } from "./standing.ts";
import { changesIn, formatTrailer, idOf, netChanges } from "./trailers.ts";
import type { BranchWork, Draft } from "./types.ts";

export interface Plan {
  parent: Revision;
  /** Empty when the branch stays where it is. */
  drafts: Draft[];
  /** The messages of the commits that the branch will have over its base. */
  messages: string[];
  /** Whether nothing on the branch is wanted any more. */
  isSpent: boolean;
  /** Whether no person has a commit on the branch. */
  isAllOurs: boolean;
  notes: string[];
}

/** `drafts` were made on `madeOn`, which is `standing.start` unless someone has pushed since. */
export async function planBranch(
  work: BranchWork,
  repository: Repository,
  standing: Standing,
  drafts: Draft[],
  madeOn: Revision,
): Promise<Plan> {
  const { start, branch, isRebuilt, people } = standing;
  const own = madeOn.sha === start.sha ? drafts : await redo(drafts, repository, start);
  const existing = (branch?.commits ?? []).map(({ message }) => message);
  const plan: Plan = {
    parent: start,
    drafts: own,
    messages: isRebuilt ? [] : existing,
    isSpent: false,
    isAllOurs: people.length === 0,
    notes: [],
  };

  if (people.length > 0) {
    const behind = branch?.fork.sha === standing.base.sha ? "" : `, so it is not rebuilt on ${repository.base}`;
    plan.notes.push(`${repository.working} has commits by ${people.join(", ")}, which are kept${behind}`);
  }
  if (isRebuilt) {
    const { drafts: carried, conflicts, isAll } = await carryOver(work, repository, standing, own);
    // With no news of its own, a run has no cause to touch the commits of others.
    if (own.length === 0 && carried.length + conflicts.length > 0 && (isAll || carried.length === 0)) {
      return { ...plan, messages: existing };
    }
    plan.drafts = [...own, ...carried];
    plan.isSpent = plan.drafts.length === 0;
    for (const path of conflicts) plan.notes.push(`an older edit of ${path} no longer applies, and is left out`);
  }
  plan.messages = [...plan.messages, ...plan.drafts.map(({ message }) => message)];
  const isSquashed = repository.spec.commitmessage?.squash && people.length === 0 && plan.drafts.length > 0;
  return isSquashed ? squash(plan, repository, standing, own) : plan;
}

async function redo(drafts: Draft[], repository: Repository, start: Revision): Promise<Draft[]> {
  const { drafts: redone, conflicts } = await replay(drafts, repository.filesAt(start));
  if (conflicts.length === 0) return redone;
  const place = `${conflicts.join(", ")} on ${repository.working} of ${repository.remote.name}`;
  throw new BumplineError("conflict", `someone changed the same lines of ${place} during this run; run it again`);
}

/**
 * Rebuilding redoes the targets that ran. Those that failed, were skipped or belong to a manifest that is not in this
 * run still own their commits, which are made again on the new base.
 */
async function carryOver(work: BranchWork, repository: Repository, { base, branch }: Standing, own: Draft[]) {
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
    const files = await repository
      .filesAt(commits[at - 1] ?? branch?.fork ?? base)
      .changesTo(repository.filesAt(commit));
    // A squashed commit must not speak for targets that have just spoken for themselves.
    const outdated = changesIn(commit.message).filter(({ target }) => ran.has(target));
    const message = outdated.reduce(
      (text, change) => text.replace(`${formatTrailer(change)}\n`, ""),
      `${commit.message.trimEnd()}\n`,
    );
    kept.push({ message, author: commit.author, files, gpg: repository.spec.gpg });
  }
  return { ...(await replay(kept, repository.filesAt(base), own)), isAll: kept.length === commits.length };
}

/** One commit on the fork, with the last target's message and every target's trailer. */
async function squash(plan: Plan, repository: Repository, standing: Standing, own: Draft[]): Promise<Plan> {
  if (repository.working === repository.base) throw invalid("commitmessage.squash needs workingbranch: true");
  const last = own.at(-1) ?? plan.drafts.at(-1);
  if (!last) return plan;
  const parent = plan.parent.sha === standing.base.sha ? standing.base : (standing.branch?.fork ?? standing.base);
  const existing = await repository.filesAt(parent).changesTo(repository.filesAt(plan.parent));
  const files = netOf([...existing, ...plan.drafts.flatMap((draft) => draft.files)]);
  const trailers = netChanges(plan.messages).map(formatTrailer).join("\n");
  const message = last.message.replace(/(?:^Bumpline-Change: .*\n)+/m, () => (trailers ? `${trailers}\n` : ""));
  return { ...plan, parent, drafts: [{ ...last, message, files }], messages: [message] };
}

/** Whether merging the branch would change nothing. */
export async function isOnBase(repository: Repository, { base }: Standing, fork: Revision, head: Revision) {
  if (head.tree === base.tree || head.tree === fork.tree) return true;
  if (fork.sha === base.sha) return false;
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
