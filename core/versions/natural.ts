import { cmpTags } from "tag-cmp";
import type { Rule } from "./ranking.ts";
import { versionIn } from "./tag-name.ts";

/** The find-latest-tag Action's order. It sorts and takes the last, so the last of equals wins. */
export const naturalRule: Rule<{ name: string }> = {
  read: (name) => ({ name }),
  compare: (a, b) => cmpTags(a.name, b.name),
  ties: "last",
  version: versionIn,
};

/** No order of its own: the last name offered wins. */
export const lastRule: Rule = { read: () => ({}), compare: () => 0, ties: "last", version: versionIn };
