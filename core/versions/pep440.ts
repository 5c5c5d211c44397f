import { compare, explain, satisfies, validRange } from "@renovatebot/pep440";
import { invalid } from "../base/errors.ts";
import type { Rule } from "./ranking.ts";
import { compareNaturally } from "./read.ts";

interface Key {
  name: string;
  /** Taken only when no other version qualifies. */
  reserve: boolean;
}

/** Python's versions. `*` takes a prerelease only when there is nothing else; so does a `strict` specifier. */
export function pep440Rule(pattern: string, strict = false): Rule<Key> {
  const isOpen = pattern.trim() === "*";
  // A bare version means that version.
  const branches = pattern.split("||").map((branch) => branch.trim().replace(/^=?\s*(?=v?\d)/, "=="));
  if (!isOpen && !branches.every((branch) => branch && validRange(branch))) {
    throw invalid(`"${pattern}" is not a PEP 440 specifier, such as ">=1.2,<2" or "~=1.4"`);
  }
  return {
    read(name) {
      const version = explain(name);
      if (!version) return "not a PEP 440 version";
      if (!isOpen && !branches.some((branch) => satisfies(name, branch, { prereleases: true }))) {
        return `outside "${pattern}"`;
      }
      return { name, reserve: (isOpen || strict) && Boolean(version.is_prerelease) };
    },
    compare: (a, b) => Number(b.reserve) - Number(a.reserve) || compareBuilds(a.name, b.name),
    ties: "first",
    version: (name) => name.replace(/^v/i, ""),
  };
}

/** PEP 440 would compare `+k3s10` and `+k3s2` as text. */
function compareBuilds(a: string, b: string): number {
  const [[versionA = "", buildA = ""], [versionB = "", buildB = ""]] = [a.split("+"), b.split("+")];
  return compare(versionA, versionB) || compareNaturally(buildA, buildB);
}
