import { invalid } from "../../base/errors.ts";
import { escapeRegex } from "../../base/text/escape-regex.ts";
import { compileRegex } from "../../base/text/regex.ts";
import { type Mention, mentionsIn, type Place } from "./place.ts";

const ANY_VERSION = "\\d[\\w.+-]*";
const COMMENT = /(^|\s)(#|\/\/).*/s;
const MAX_LINE_LENGTH = 1000;
const MAX_LINES_ABOVE = 8;

/** One place for each version on each line, except on the lines that are `taken`. */
export function placesInText(text: string, known: ReadonlySet<string>, taken: ReadonlySet<number>): Place[] {
  const lines = text.split("\n");
  return lines.flatMap((line, index) => {
    if (taken.has(index + 1) || line.length > MAX_LINE_LENGTH) return [];
    const mentions = mentionsIn(line.replace(COMMENT, ""), known);
    const distinct = mentions.filter((one, at) => mentions.findIndex(({ version }) => version === one.version) === at);
    return distinct.map(({ start, version }) => {
      const own = mentions.filter((one) => one.version === version);
      const words =
        line
          .slice(0, start)
          .replace(/[^a-z\d]v$/i, "")
          .match(/[a-z][\w./-]*/gi) ?? [];
      return {
        line: index + 1,
        key: words.at(-1) ?? "the version",
        value: line.trim(),
        version,
        context: "",
        target: (placeholder: string) => ({ kind: "file", spec: patternsFor(lines, index, own, placeholder, known) }),
      };
    });
  });
}

/** Matches this one line, whatever versions it comes to hold, by taking in as many lines above it as that needs. */
function patternsFor(lines: string[], index: number, own: Mention[], placeholder: string, known: ReadonlySet<string>) {
  const withAnyVersions = (text: string) => {
    const others = mentionsIn(text, known).filter(({ version }) => version.includes("."));
    return between(text, others).map(escapeRegex).join(ANY_VERSION);
  };
  const pieces = between(lines[index] ?? "", own);
  // The rest of the last word shows where the version ends.
  const ending = `${withAnyVersions(pieces.pop()?.replace(/\s.*/s, "") ?? "")}(?:[ \\t]|$)`;
  const groups = [...pieces.map(withAnyVersions), ending];
  const text = lines.join("\n");

  for (let above = 0; above <= Math.min(index, MAX_LINES_ABOVE); above++) {
    const lead = lines.slice(index - above, index).map((line) => `${withAnyVersions(line)}\\n`);
    const matchpattern = `(?m)^(${lead.join("")}${groups.join(`)${ANY_VERSION}(`)})`;
    if (compileRegex(matchpattern).findAll(text).length !== 1) continue;
    return { matchpattern, replacepattern: groups.map((_, at) => `\${${at + 1}}`).join(placeholder) };
  }
  throw invalid(`line ${index + 1} cannot be told from others like it; put a comment that is its own above it`);
}

/** The text before, between and after the mentions. */
function between(text: string, mentions: Mention[]): string[] {
  const starts = [0, ...mentions.map(({ start, version }) => start + version.length)];
  return starts.map((from, at) => text.slice(from, mentions[at]?.start));
}
