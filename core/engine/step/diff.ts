import { diffArrays } from "diff";
import { decodeText } from "../../base/text/encoding.ts";
import type { FileChange } from "../../workspace/staged.ts";
import type { FileContent } from "../../workspace/types.ts";

const CONTEXT = 3;
const TRAILING_CONTEXT = new RegExp(String.raw`^(?:[^\n]*\n?){${CONTEXT}}`);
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
  return `${modes}--- ${oldName}\n+++ ${newName}\n${diffTexts(oldText, newText)}`;
}

/** Only the stretch from the first change to the last is split into lines, which in a large file is most of the work. */
function diffTexts(oldText: string, newText: string): string {
  const shorter = Math.min(oldText.length, newText.length);
  const same = sharedLength(shorter, (from, to) => oldText.slice(from, to) === newText.slice(from, to));
  const start = same === 0 ? 0 : oldText.lastIndexOf("\n", same - 1) + 1;
  const fromEnd = (text: string, from: number, to: number) => text.slice(text.length - to, text.length - from);
  const sameAtEnd = sharedLength(
    shorter - start,
    (from, to) => fromEnd(oldText, from, to) === fromEnd(newText, from, to),
  );
  const end = oldText.indexOf("\n", oldText.length - sameAtEnd) + 1 || oldText.length;

  const above = oldText.slice(0, start).split("\n").slice(0, -1);
  const leading = above.slice(-CONTEXT).map((line) => `${line}\n`);
  const trailing = TRAILING_CONTEXT.exec(oldText.slice(end))?.[0] ?? "";
  const [olds, news] = [oldText.slice(start, end), newText.slice(start, newText.length - (oldText.length - end))];
  const lines = [
    ...marked(" ", leading),
    ...markLines(linesOf(olds), linesOf(news)),
    ...marked(" ", linesOf(trailing)),
  ];
  return hunks(lines, above.length - leading.length);
}

/** The greatest length up to `limit` over which two texts agree, by bisection. */
function sharedLength(limit: number, agree: (from: number, to: number) => boolean): number {
  let [low, high] = [0, limit];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (agree(low, middle)) low = middle;
    else high = middle - 1;
  }
  return low;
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

const marked = (mark: Line["mark"], texts: string[]) => texts.map((text) => ({ mark, text }));

function markLines(olds: string[], news: string[]): Line[] {
  const parts = diffArrays(olds, news, { maxEditLength: MAX_EDITS });
  if (parts) return parts.flatMap(({ added, removed, value }) => marked(added ? "+" : removed ? "-" : " ", value));
  // Thousands of edits are nearly always one value replaced on many lines.
  if (olds.length !== news.length) return [...marked("-", olds), ...marked("+", news)];
  return olds.flatMap((old, at) => {
    const text = news[at] ?? "";
    return old === text ? marked(" ", [old]) : [...marked("-", [old]), ...marked("+", [text])];
  });
}

function hunks(lines: Line[], linesAbove: number): string {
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
      const oldStart = linesAbove + start - added;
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
