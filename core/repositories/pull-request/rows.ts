/** The changes that a pull request proposes: one row for each target. */
import type { TargetWork } from "../../model/repository.ts";
import { type FileChange, isSameFile } from "../../workspace/staged.ts";
import type { BranchPlan } from "../branch/plan.ts";
import { mergeFile } from "../commits/merge-text.ts";
import { oldValue } from "../commits/old-value.ts";
import { type Change, changesIn, fitsTrailer, netChanges } from "../commits/trailers.ts";
import type { Repository } from "../repository.ts";
import { SubmoduleChange } from "../snapshot.ts";
import type { PullRequestOptions } from "./options.ts";

export const MAX_ROWS = 60;

export interface Row extends Change {
  /** The target's name, or else the subject of its last commit. */
  name: string;
  /** Absent unless the target ran in this run. */
  work?: TargetWork;
  /** Set when another row has the same name. */
  files?: string[];
  /** The base has had the same change since the branch left it. */
  isOnBase?: boolean;
}

export function rowsOf(plan: BranchPlan, { targets }: PullRequestOptions): Row[] {
  return netChanges(plan.messages).map((change) => {
    const work = targets.get(change.target);
    return { ...change, work, name: work?.name ?? change.subject.replace(/^\w+(\(.*?\))?: /, "") };
  });
}

/** Marks what has become of each change on a base that the branch has not caught up with. */
export async function comparedWithBase(rows: Row[], repository: Repository, plan: BranchPlan): Promise<Row[]> {
  const { base, branch, start, people } = plan.state;
  const isBehind = branch !== undefined && branch.fork.sha !== base.sha && start.sha !== base.sha;
  // A branch with nothing but one change is obsolete once the base has it.
  if (!isBehind || (people.length === 0 && rows.length === 1)) return rows;
  return mapShown(rows, async (row) => {
    const edits = await lastEdits(row, repository, plan);
    return edits.length > 0 ? { ...row, ...(await stateOnBase(row, edits, repository, plan)) } : row;
  });
}

/** Adds the files to rows that share a name. */
export function withFiles(rows: Row[], repository: Repository, plan: BranchPlan): Promise<Row[]> {
  return mapShown(rows, async (row) => {
    if (!rows.some((other) => other !== row && other.name === row.name)) return row;
    const written = [...(row.work?.changes.keys() ?? [])];
    const files = written.length > 0 ? written : (await lastEdits(row, repository, plan)).map(({ path }) => path);
    return { ...row, files };
  });
}

function mapShown(rows: Row[], change: (row: Row) => Promise<Row>): Promise<Row[]> {
  return Promise.all(rows.map((row, at) => (at < MAX_ROWS ? change(row) : row)));
}

/** What the target's last commit changes. */
async function lastEdits(
  { target }: Row,
  { filesAt }: Repository,
  { drafts, state }: BranchPlan,
): Promise<FileChange[]> {
  const isOwn = ({ message }: { message: string }) => changesIn(message).some((change) => change.target === target);
  const draft = drafts.findLast(isOwn);
  if (draft || !state.branch) return draft?.files ?? [];
  const { commits, fork } = state.branch;
  const at = commits.findLastIndex(isOwn);
  const commit = commits[at];
  if (!commit) return [];
  return filesAt(commits[at - 1] ?? fork)
    .changesTo(filesAt(commit))
    .catch((error) => (error instanceof SubmoduleChange ? [] : Promise.reject(error)));
}

/** Finds out whether the base has the edits too, or else which value it holds by now. */
async function stateOnBase({ from, to }: Row, edits: FileChange[], repository: Repository, { state }: BranchPlan) {
  const base = repository.filesAt(state.base);
  const { masker } = repository.context.services;
  for (const { path, before, after } of edits) {
    const current = (await base.read(path)) ?? null;
    const { file, hasConflict } = mergeFile(before, after, current);
    if (!hasConflict && isSameFile(file, current)) continue;
    const value = from && to ? oldValue(current, after, to, before) : undefined;
    return fitsTrailer(value) && masker.mask(value) === value ? { from: value } : {};
  }
  return { isOnBase: true };
}
