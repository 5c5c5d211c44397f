import { cmpTags } from "tag-cmp";
import type { Rule } from "./ranking.ts";
import { isDigit, numberAt, versionIn } from "./read.ts";

/** The find-latest-tag Action's order. It sorts and takes the last, so the last of equals wins. */
export const naturalRule: Rule<{ name: string }> = {
  read: (name) => ({ name }),
  compare: (a, b) => byFirstDifferentNumber(a.name, b.name) || cmpTags(a.name, b.name),
  ties: "last",
  version: versionIn,
};

/** Most names first differ in a number, which settles their order without taking them apart. Otherwise 0. */
function byFirstDifferentNumber(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  while (at > 0 && isDigit(a, at - 1)) at--;
  return isDigit(a, at) && isDigit(b, at) ? numberAt(a, at) - numberAt(b, at) : 0;
}

/** No order of its own: the last name offered wins. */
export const lastRule: Rule = { read: () => ({}), compare: () => 0, ties: "last", version: versionIn };
