import type { Rule } from "./ranking.ts";
import { compareReleases, parseRelease, type Release } from "./stable-release.ts";
import { findStrays } from "./stable-strays.ts";
import { versionIn } from "./tag-name.ts";

export interface StableOptions {
  /** The repository's name: a prefix that spells it marks the project's own tags. */
  project?: string;
  now?: number;
}

/** Words that say "this is a release" and not of what. */
const FILLER = /^(v|ver|version|r|rel|release|releases|stable|tags?)$/;
const OWN = "";
/** The project's own tags give way only to a family this many times larger. */
const OWN_WEIGHT = 10;
const MIN_RENAMED = 2;

/** The release that a person would call the latest: the highest of the main family, without prereleases and strays. */
export function stableRule(
  names: readonly string[],
  { project = "", now = Date.now() }: StableOptions = {},
): Rule<Release> {
  const familyOf = familyNamer(project);
  const families = new Map<string, Release[]>();
  const verdicts = new Map<string, Release | string>();
  for (const name of names) {
    const release = parseRelease(name);
    if (typeof release === "string") {
      verdicts.set(name, release);
      continue;
    }
    const family = familyOf(release);
    if (!families.get(family)?.push(release)) families.set(family, [release]);
  }
  const main = mainFamily(families, now);
  for (const release of main.releases) verdicts.set(release.name, release);
  for (const stray of main.strays) verdicts.set(stray.name, "far from the other versions");
  return {
    read: (name) => verdicts.get(name) ?? "outside the main family of tags",
    compare: compareReleases,
    ties: "last",
    version: versionIn,
  };
}

/** A family is a prefix and a flavour, whatever their case and punctuation. `v`, `release-` and `jq-` in jq are one. */
function familyNamer(project: string): (release: Release) => string {
  const wordsOf = (text: string) => text.toLowerCase().split(/[^a-z\d]+/);
  const spell = (text: string) =>
    wordsOf(text)
      .filter((word) => !FILLER.test(word))
      .join("");
  const own = new Set([spell(project), spell(project.replace(/[.-](js|rs|go|py)$|^(go|node|python|lib)-?/i, ""))]);
  const known = new Map<string, string>();
  return ({ prefix, flavour }) => {
    let family = known.get(prefix);
    if (family === undefined) {
      family = own.has(spell(prefix.replace(/^@[^/]+\//, ""))) ? OWN : spell(prefix);
      known.set(prefix, family);
    }
    return flavour ? `${family} ${flavour}` : family;
  };
}

function mainFamily(families: Map<string, Release[]>, now: number) {
  const weight = ([family, releases]: [string, Release[]]) => releases.length * (family === OWN ? OWN_WEIGHT : 1);
  const [largest = [], ...others] = [...families]
    .sort((a, b) => weight(b) - weight(a) || (a[0] < b[0] ? -1 : 1))
    .map(([, releases]) => releases);
  const strays = findStrays(largest, now);
  let releases = largest;
  let top = highest(largest.filter((release) => !strays.has(release)));
  for (const family of others) {
    if (!top || !continues(family, top)) continue;
    releases = releases.concat(family);
    for (const stray of findStrays(family, now)) strays.add(stray);
    top = highest(family.filter((release) => !strays.has(release)));
  }
  return { releases, strays };
}

function highest(releases: Release[]): Release | undefined {
  return releases.reduce<Release | undefined>((a, b) => (a && compareReleases(a, b) > 0 ? a : b), undefined);
}

/** A family that starts just where the main one stops is the same project under a new name. */
function continues(family: Release[], top: Release): boolean {
  const nextMajor = (top.numbers[0] ?? 0) + 1;
  return (
    family.length >= MIN_RENAMED &&
    family.every((release) => release.flavour === top.flavour && compareReleases(release, top) > 0) &&
    family.some(({ numbers: [major = 0, ...rest] }) => {
      return major < nextMajor || (major === nextMajor && rest.length > 0 && rest.every((number) => number === 0));
    })
  );
}
