import { cmpTags } from "tag-cmp";
import type { Rule } from "./ranking.ts";
import { versionIn } from "./read.ts";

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
  while (at < a.length && a[at] === b[at]) at++;
  while (isDigit(a, at - 1)) at--;
  if (!isDigit(a, at) || !isDigit(b, at)) return 0;
  return Number.parseInt(a.slice(at), 10) - Number.parseInt(b.slice(at), 10);
}

function isDigit(text: string, at: number): boolean {
  const character = text[at] ?? "";
  return character >= "0" && character <= "9";
}

/** No order of its own: the last name offered wins. */
export const lastRule: Rule = { read: () => ({}), compare: () => 0, ties: "last", version: versionIn };
