import SemVer from "semver/classes/semver.js";
import { Ranking, type Rule } from "../../versions/ranking.ts";
import { inSlices } from "../slices.ts";

/** shields.io's `sort=semver`, which is neither the Action's order nor Updatecli's. */
export async function greatestBySemver(
  names: readonly string[],
  takesPrereleases: boolean,
): Promise<string | undefined> {
  const narrow = (list: readonly string[], keep: (name: string) => boolean, otherwise: readonly string[]) => {
    const kept = list.filter(keep);
    return kept.length > 0 ? kept : otherwise;
  };
  const numbered = names.filter((name) => /\d/.test(name));
  if (numbered.length === 0) return names.toSorted().at(-1);
  const versions = narrow(numbered, (name) => /\d\.\d/.test(name), numbered);
  const candidates = takesPrereleases ? versions : narrow(versions, (name) => !/\d-\w/.test(name), versions);

  const bySemver = new Ranking(semverRule);
  let allParse = true;
  await inSlices(candidates, (name) => {
    if (allParse) bySemver.offer(name);
    allParse &&= bySemver.leftOut.groups().length === 0;
  });
  if (allParse) return bySemver.best()[0]?.name;
  const byNumbers = new Ranking(numbersRule);
  await inSlices(candidates, (name) => byNumbers.offer(name));
  return byNumbers.best()[0]?.name;
}

const semverRule: Rule<SemVer> = {
  read(name) {
    try {
      return new SemVer(name.toLowerCase(), { loose: true });
    } catch {
      return "not a semantic version";
    }
  },
  compare: (a, b) => a.compare(b) || a.compareBuild(b),
  ties: "last",
  version: (name) => name,
};

const numbersRule: Rule<{ numbers: number[]; rest: string }> = {
  read(name) {
    const [, digits = "", rest = ""] = /(\d[\d.]*)(.*)/s.exec(name) ?? [];
    return { numbers: digits.split(".").map(Number), rest };
  },
  compare(a, b) {
    const index = a.numbers.findIndex((number, at) => number !== b.numbers[at]);
    const order =
      index === -1 ? a.numbers.length - b.numbers.length : (a.numbers[index] ?? 0) - (b.numbers[index] ?? -1);
    return order || Number(a.rest > b.rest) - Number(a.rest < b.rest);
  },
  ties: "first",
  version: (name) => name,
};
