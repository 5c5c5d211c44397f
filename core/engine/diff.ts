import { diffArrays } from "diff";
import { decodeText } from "../base/text/encoding.ts";
import type { FileChange } from "../workspace/staged.ts";
import type { FileContent } from "../workspace/types.ts";

const CONTEXT = 3;
/** Finding the shortest diff is quadratic in the number of edits; past this, the changed stretch is shown whole. */
const MAX_EDITS = 2000;

interface Line {
  mark: " " | "-" | "+";
  text: string;
}

/** A diff in git's format, which `git apply` accepts for UTF-8 files. */
export function unifiedDiff({ path, before, after }: FileChange): string {
  const [oldName, newName] = [before ? `a/${path}` : "/dev/null", after ? `b/${path}` : "/dev/null"];
  const modes =
    before && after && before.mode !== after.mode
      ? `diff --git a/${path} b/${path}\nold mode ${before.mode}\nnew mode ${after.mode}\n`
      : "";
  const [oldText, newText] = [textOf(before, path), textOf(after, path)];
  if (oldText === undefined || newText === undefined) return `${modes}Binary files ${oldName} and ${newName} differ\n`;
  if (modes && oldText === newText) return modes;
  return `${modes}--- ${oldName}\n+++ ${newName}\n${hunks(markLines(linesOf(oldText), linesOf(newText)))}`;
}

function textOf(file: FileContent | null, path: string): string | undefined {
  if (!file) return "";
  try {
    const { text, bom, encoding } = decodeText(file.bytes, path);
    return text.includes("\0") ? undefined : bom && encoding === "utf8" ? `\uFEFF${text}` : text;
  } catch {
    return undefined;
  }
}

function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function markLines(olds: string[], news: string[]): Line[] {
  const marked = (mark: Line["mark"], texts: string[]) => texts.map((text) => ({ mark, text }));
  const parts = diffArrays(olds, news, { maxEditLength: MAX_EDITS });
  if (parts) return parts.flatMap(({ added, removed, value }) => marked(added ? "+" : removed ? "-" : " ", value));
  // Thousands of edits are nearly always one value replaced on many lines.
  if (olds.length !== news.length) return [...marked("-", olds), ...marked("+", news)];
  return olds.flatMap((old, at) => {
    const text = news[at] ?? "";
    return old === text ? marked(" ", [old]) : [...marked("-", [old]), ...marked("+", [text])];
  });
}

function hunks(lines: Line[]): string {
  const spans: { start: number; end: number }[] = [];
  for (const [at, { mark }] of lines.entries()) {
    if (mark === " ") continue;
    const last = spans.at(-1);
    if (last && at - CONTEXT <= last.end) last.end = at + CONTEXT + 1;
    else spans.push({ start: Math.max(at - CONTEXT, 0), end: at + CONTEXT + 1 });
  }
  let growth = 0;
  let added = 0;
  return spans
    .map(({ start, end }) => {
      const body = lines.slice(start, end);
      const [oldCount, newCount] = [count(body, "+"), count(body, "-")];
      const oldStart = start - added;
      const header = `@@ -${range(oldStart, oldCount)} +${range(oldStart + growth, newCount)} @@\n`;
      growth += newCount - oldCount;
      added += body.length - oldCount;
      return header + body.map(printLine).join("");
    })
    .join("");
}

function count(lines: Line[], except: Line["mark"]): number {
  return lines.filter(({ mark }) => mark !== except).length;
}

function range(linesBefore: number, length: number): string {
  return `${length === 0 ? linesBefore : linesBefore + 1},${length}`;
}

function printLine({ mark, text }: Line): string {
  return text.endsWith("\n") ? mark + text : `${mark}${text}\n\\ No newline at end of file\n`;
}
