/** Edits of any text. They see `\n` where the file has `\r\n`, so that `.*` and `$` work alike in both. */
import { BumplineError } from "../base/errors.ts";
import { lineEndOf } from "../base/text/encoding.ts";
import { trimLineEnds } from "../base/text/lines.ts";
import type { Match, Regex } from "../base/text/regex.ts";
import { applySplices, type Edit, endOfLine, lineCounter, type Range, type Splice, trimSplice } from "./splice.ts";
import { View } from "./view.ts";

const MAX_EXCERPT = 500;

export const withLf = (text: string) => text.replaceAll("\r\n", "\n");

function viewOf(text: string, hidesCr: boolean): View {
  const pieces: Range[] = [];
  let start = 0;
  for (let end = hidesCr ? text.indexOf("\r\n") : -1; end !== -1; end = text.indexOf("\r\n", start)) {
    pieces.push({ start, end });
    start = end + 1;
  }
  return new View(text, [...pieces, { start, end: text.length }]);
}

/** Applies splices of the view to the file. New lines get the file's line end. */
function rewrite(text: string, view: View, splices: Splice[]): Edit {
  const lineEnd = view.text.length === text.length ? "\n" : lineEndOf(text);
  const stale = splices.filter(({ start, end, text: next }) => view.text.slice(start, end) !== next);
  const inFile = stale.map((splice) => {
    const { start, end, text: next } = trimSplice(view.text, splice);
    return {
      start: view.locate(start, "before"),
      end: view.locate(end, "before"),
      text: next.replaceAll("\n", lineEnd),
    };
  });
  const lineOf = lineCounter(view.text);
  const changes = stale
    .flatMap((splice) => byLine(view.text, splice))
    .map((splice) => {
      const { start, from, to } = differingLines(view.text, splice);
      return { at: `line ${lineOf(start)}`, ...(text !== "" && { from }), to };
    });
  return { text: applySplices(text, inFile), changes };
}

/** A splice that keeps the number of lines is one change for each line that differs, so a guard sees them all. */
function byLine(text: string, splice: Splice): Splice[] {
  const [olds, news] = [text.slice(splice.start, splice.end).split("\n"), splice.text.split("\n")];
  if (olds.length !== news.length) return [splice];
  let end = splice.start - 1;
  return olds.flatMap((old, at) => {
    const start = end + 1;
    end = start + old.length;
    return old === news[at] ? [] : [{ start, end, text: news[at] ?? "" }];
  });
}

/** What reports and guards see of a splice, which may be a whole file. */
function differingLines(text: string, splice: Splice) {
  const old = text.slice(splice.start, splice.end);
  const core = trimSplice(old, { start: 0, end: old.length, text: splice.text });
  const head = core.start === 0 ? 0 : old.lastIndexOf("\n", core.start - 1) + 1;
  const tail = old.length - endOfLine(old, core.end);
  function excerpt(whole: string): string {
    const start = Math.max(head, core.start - MAX_EXCERPT / 2);
    const end = Math.min(whole.length - tail, start + MAX_EXCERPT);
    // A word that is cut is left out, since half a secret would not be masked.
    const cut = whole.slice(start, end);
    const rest = start > head ? cut.replace(/^[\w+/=-]+/, "") : cut;
    return (end < whole.length - tail ? rest.replace(/[\w+/=-]+$/, "") : rest).trim();
  }
  return { start: splice.start + head, from: excerpt(old), to: excerpt(splice.text) };
}

export function replaceWhole(text: string, content: string): Edit {
  if (content === text) return { text, changes: [] };
  // A file that has no line end yet takes those of the content.
  const hasLines = text.includes("\n");
  const view = viewOf(text, true);
  return rewrite(text, view, [{ start: 0, end: view.text.length, text: hasLines ? withLf(content) : content }]);
}

/** Counts from 1, and leaves out the line end. */
export function rangeOfLine(text: string, line: number): Range | undefined {
  let start = 0;
  for (let count = 1; count < line && start < text.length; count++)
    start = text.indexOf("\n", start) + 1 || text.length;
  return start < text.length ? { start, end: endOfLine(text, start) } : undefined;
}

export function replaceLine(text: string, line: number, content: string): Edit {
  const view = viewOf(text, true);
  const range = rangeOfLine(view.text, line);
  if (!range) throw new BumplineError("not-found", `there is no line ${line}`);
  const next = withLf(trimLineEnds(content));
  // Content of several lines would otherwise be added again by every run.
  const isThere = `${view.text}\n`.startsWith(`${next}\n`, range.start);
  return rewrite(text, view, isThere ? [] : [{ ...range, text: next }]);
}

const namesCr = (pattern: string) => /\r|\\(r|x0d|x\{0*d\}|015)/i.test(pattern.replaceAll("\\\\", ""));
const isOnlyLineEnds = (pattern: string) => /^(?:\(\?m\))?(?:\\[rn]|[\r\n?+$])+$/.test(pattern);

/** A pattern sees CRLF as it is only when it cannot match without the carriage return, or is all about line ends. */
export function needsCr(regex: Regex, text: string): boolean {
  return namesCr(regex.pattern) && (isOnlyLineEnds(regex.pattern) || !regex.test(withLf(text)));
}

/** Where `.*` ran into a line end, the carriage return belongs neither to the match nor to its groups. */
export function withoutLastCr(match: Match, text: string): Match {
  const splitsLineEnd = (end = 0) => text[end - 1] === "\r" && text[end] === "\n";
  const groups = match.groups.map((group, at) => (splitsLineEnd(match.spans[at]?.[1]) ? group?.slice(0, -1) : group));
  return { ...match, groups, end: match.start + (groups[0] ?? "").length };
}

/** Undefined when nothing matches. Line ends stay as the file has them, unless the pattern is all about them. */
export function replaceMatches(text: string, regex: Regex, replacement: (match: Match) => string): Edit | undefined {
  const seesCr = needsCr(regex, text);
  const view = viewOf(text, !seesCr);
  const converts = seesCr && isOnlyLineEnds(regex.pattern);
  const splices = regex.findAll(view.text).map((found) => {
    const match = seesCr && !converts ? withoutLastCr(found, text) : found;
    let next = replacement(match);
    if (!converts && text.includes("\n")) next = withLf(next);
    // The line end after the match still has its own carriage return.
    if (!converts && next.endsWith("\r") && text.startsWith("\r\n", view.locate(match.end, "before")))
      next = next.slice(0, -1);
    if (!converts && seesCr) next = next.replaceAll("\n", "\r\n");
    return { start: match.start, end: match.end, text: next };
  });
  return splices.length > 0 ? rewrite(text, view, splices) : undefined;
}
