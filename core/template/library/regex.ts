import { compileRegex, expand, type Match } from "../../base/text/regex.ts";
import { checkCount, checkLength } from "../limits.ts";
import type { Value } from "../values.ts";
import { type FunctionGroup, fn, text, whole } from "./define.ts";

const pattern = (value: Value) => compileRegex(text(value));

const replacer = (textFor: (replacement: string, match: Match) => string) =>
  fn([pattern, text, text], (regex, value, replacement) => {
    let [length, count] = [0, 0];
    return regex.replaceAll(value, (match) => {
      const piece = textFor(replacement, match);
      length += piece.length;
      checkLength(length);
      checkCount(++count);
      return piece;
    });
  });

/** As in Go, an empty match at either end adds no empty part. */
function split(matches: Match[], value: string, most: number): string[] {
  if (most === 0) return [];
  const cuts = matches.filter(({ end }) => end > 0).slice(0, most < 0 ? undefined : most - 1);
  const parts = cuts.map(({ start }, at) => value.slice(cuts[at - 1]?.end ?? 0, start));
  return cuts.at(-1)?.start === value.length ? parts : [...parts, value.slice(cuts.at(-1)?.end ?? 0)];
}

const regexes: FunctionGroup = {
  regexMatch: fn([pattern, text], (regex, value) => regex.test(value)),
  regexFind: fn([pattern, text], (regex, value) => regex.find(value)?.groups[0] ?? ""),
  regexFindAll: fn([pattern, text, whole], (regex, value, most) => {
    return regex
      .findAll(value)
      .slice(0, most < 0 ? undefined : most)
      .map(({ groups }) => groups[0]);
  }),
  regexReplaceAll: replacer(expand),
  regexReplaceAllLiteral: replacer((replacement) => replacement),
  regexSplit: fn([pattern, text, whole], (regex, value, most) => split(regex.findAll(value), value, most)),
  regexQuoteMeta: fn([text], (value) => value.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&")),
};
export default regexes;
