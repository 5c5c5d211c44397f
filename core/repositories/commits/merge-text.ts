/** Three-way merging by lines. Unlike git's, edits of neighbouring lines do not conflict: pinned versions are often adjacent. */
import { diffArrays } from "diff";
import { isSameFile } from "../../workspace/staged.ts";
import type { FileContent } from "../../workspace/types.ts";

const MAX_EDITS = 5000;

type File = FileContent | null;

/** Replaces the lines from `start` up to `end`. */
interface Edit {
  start: number;
  end: number;
  lines: string[];
}

/** Latin-1 gives every byte back as it was. */
export const linesOf = ({ bytes }: FileContent) =>
  Buffer.from(bytes)
    .toString("latin1")
    .match(/[^\n]*\n|[^\n]+/g) ?? [];

/** Makes the change from `before` to `after` in `current`. Where both changed the same lines, `current` wins. */
export function mergeFile(before: File, after: File, current: File): { file: File; hasConflict: boolean } {
  if (isSameFile(before, current)) return { file: after, hasConflict: false };
  if (isSameFile(before, after) || isSameFile(after, current)) return { file: current, hasConflict: false };
  const conflict = { file: current, hasConflict: true };
  if (!before || !after || !current) return conflict;
  if ([before, after, current].some(({ bytes, mode }) => mode === "120000" || bytes.includes(0))) return conflict;

  const lines = linesOf(before);
  const [wanted, made] = [editsBetween(lines, linesOf(after)), editsBetween(lines, linesOf(current))];
  if (!wanted || !made) return conflict;
  const missing = wanted.filter((edit) => !made.some((other) => isSameEdit(edit, other)));
  const free = missing.filter((edit) => !made.some((other) => overlap(edit, other)));
  const merged: string[] = [];
  let at = 0;
  for (const edit of [...made, ...free].sort((a, b) => a.start - b.start || a.end - b.end)) {
    merged.push(lines.slice(at, edit.start).join(""), edit.lines.join(""));
    at = edit.end;
  }
  const bytes = Buffer.from(merged.join("") + lines.slice(at).join(""), "latin1");
  const mode = after.mode === before.mode ? current.mode : after.mode;
  return { file: { bytes, mode }, hasConflict: free.length < missing.length };
}

export function editsBetween(olds: string[], news: string[]): Edit[] | undefined {
  const parts = diffArrays(olds, news, { maxEditLength: MAX_EDITS });
  if (!parts) return undefined;
  const edits: Edit[] = [];
  let at = 0;
  for (const { added, removed, value } of parts) {
    if ((added || removed) && edits.at(-1)?.end !== at) edits.push({ start: at, end: at, lines: [] });
    const edit = edits.at(-1);
    if (!added) at += value.length;
    if (edit && removed) edit.end = at;
    if (edit && added) edit.lines = edit.lines.concat(value);
  }
  // An edit that keeps the number of lines is split into one edit for each line.
  return edits.flatMap((edit) =>
    edit.end - edit.start === edit.lines.length
      ? edit.lines.map((line, index) => ({ start: edit.start + index, end: edit.start + index + 1, lines: [line] }))
      : [edit],
  );
}

function isSameEdit(a: Edit, b: Edit): boolean {
  return a.start === b.start && a.end === b.end && a.lines.join("") === b.lines.join("");
}

/** Lines that come or go beside another edit might belong before or after it, so there, touching counts. */
function overlap(a: Edit, b: Edit): boolean {
  const isInPlace = ({ start, end, lines }: Edit) => end - start === lines.length;
  return isInPlace(a) && isInPlace(b) ? a.start === b.start : a.start <= b.end && b.start <= a.end;
}
