import type { Draft } from "../../model/repository.ts";
import { type FileChange, isSameFile } from "../../workspace/staged.ts";
import type { FileContent } from "../../workspace/types.ts";
import type { Snapshot } from "../snapshot.ts";
import { mergeFile } from "./merge-text.ts";

/** Each file's first `before` and last `after`, for those that end up different. */
export function netOf(changes: readonly FileChange[]): FileChange[] {
  const net = new Map<string, FileChange>();
  for (const change of changes) net.set(change.path, { ...change, before: (net.get(change.path) ?? change).before });
  return [...net.values()].filter(({ before, after }) => !isSameFile(before, after));
}

/**
 * Redoes commits on top of `onto` and then `earlier`. What is there already drops out.
 * Lines that were changed differently there stay, and their files are listed.
 */
export async function replay(drafts: readonly Draft[], onto: Snapshot, earlier: readonly Draft[] = []) {
  const files = new Map(earlier.flatMap((draft) => draft.files.map(({ path, after }) => [path, after] as const)));
  const conflicts: string[] = [];
  // Judged as a whole: after 1 → 2 and 2 → 3, a file that holds 3 is in conflict with neither.
  const goals = new Map<string, FileContent | null>();
  for (const { path, before, after } of netOf(drafts.flatMap((draft) => draft.files))) {
    if (!files.has(path)) files.set(path, (await onto.read(path)) ?? null);
    const current = files.get(path) ?? null;
    const { file, hasConflict } = mergeFile(before, after, current);
    if (hasConflict) conflicts.push(path);
    if (!isSameFile(file, current)) goals.set(path, file);
  }

  const lastDraftOf = new Map(drafts.flatMap((draft) => draft.files.map(({ path }) => [path, draft] as const)));
  const redone = drafts.map((draft) => {
    const changes = draft.files.flatMap(({ path, before, after }) => {
      if (!goals.has(path)) return [];
      const current = files.get(path) ?? null;
      const next = lastDraftOf.get(path) === draft ? (goals.get(path) ?? null) : mergeFile(before, after, current).file;
      files.set(path, next);
      return isSameFile(current, next) ? [] : [{ path, before: current, after: next }];
    });
    return { ...draft, files: changes };
  });
  return { drafts: redone.filter((draft) => draft.files.length > 0), conflicts };
}
