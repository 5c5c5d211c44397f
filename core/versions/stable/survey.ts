import type { Rule } from "../ranking.ts";
import { versionIn } from "../read.ts";
import { Family, OWN } from "./family.ts";
import { compareReleases, parseRelease, type Release } from "./release.ts";

export interface StableOptions {
  /** The repository's name: a prefix that spells it marks the project's own tags. */
  project?: string;
  now?: number;
}

/** Words that say "this is a release" and not of what. */
const FILLER = /^(v|ver|version|r|rel|release|releases|stable|tags?)$/;
/** The project's own tags give way only to a family this many times larger. */
const OWN_WEIGHT = 10;

/** A prefix without its case, punctuation and filler. */
function normalize(prefix: string): string {
  const words = prefix.toLowerCase().split(/[^\p{L}\d]+/u);
  return words.filter((word) => !FILLER.test(word)).join("");
}

/**
 * Finds the release that a person would call the latest: the highest of the main family of tags,
 * without prereleases and outliers. Names are added one by one, so that a long list can be read in slices.
 */
export class StableSurvey {
  readonly #now: number;
  readonly #ownNames: Set<string>;
  readonly #prefixes = new Map<string, string>();
  readonly #families = new Map<string, Family>();

  constructor({ project = "", now = Date.now() }: StableOptions = {}) {
    this.#now = now;
    const withoutLanguage = project.replace(/[.-](js|rs|go|py)$|^(go-|node-|python-|lib)/i, "");
    this.#ownNames = new Set([normalize(project), normalize(withoutLanguage)]);
  }

  add(name: string): void {
    const release = parseRelease(name);
    if (typeof release === "string") return;
    const key = this.#familyOf(release);
    const family = this.#families.get(key);
    if (family) family.add(release);
    else this.#families.set(key, new Family(this.#prefixOf(release), release));
  }

  finish(): { winner: string | undefined; rule: Rule<Release> } {
    const { members, top } = this.#mainFamilies();
    const read = (name: string) => {
      const release = parseRelease(name);
      if (typeof release === "string") return release;
      const isRegular = members.get(this.#familyOf(release));
      if (!isRegular) return "outside the main family of tags";
      return isRegular(release) ? release : "a stray among the versions";
    };
    return { winner: top?.name, rule: { read, compare: compareReleases, ties: "last", version: versionIn } };
  }

  /** A family is a prefix and a flavour. */
  #familyOf(release: Release): string {
    const normalized = this.#prefixOf(release);
    return release.flavour ? `${normalized} ${release.flavour}` : normalized;
  }

  /** In jq's repository, `v`, `release-` and `jq-` are one prefix. */
  #prefixOf({ prefix, numbers, isDate }: Release): string {
    let normalized = this.#prefixes.get(prefix);
    if (normalized === undefined) {
      normalized = this.#ownNames.has(normalize(prefix.replace(/^@[^/]+\/(?=.*[a-z])/, ""))) ? OWN : normalize(prefix);
      this.#prefixes.set(prefix, normalized);
    }
    // Tags such as `release-2025-12-18` often run beside the versions, whereas bare dates replace them.
    const standsApart = isDate && (prefix.length > 1 || (numbers[0] ?? 0) < 100);
    return standsApart ? `${normalized}/date` : normalized;
  }

  /** The main family, and those that carry on from it under a new name. */
  #mainFamilies() {
    const hasOwnVersions = this.#families.get(OWN)?.isVersioned;
    const weight = (family: Family) =>
      family.prefix === OWN ? family.size * OWN_WEIGHT : hasOwnVersions && !family.isVersioned ? 0 : family.size;
    const ranked = [...this.#families].sort(([a, x], [b, y]) => weight(y) - weight(x) || (a < b ? -1 : 1));
    const main = ranked[0] && this.#usualFlavour(ranked[0][1]);
    const members = new Map<string, (release: Release) => boolean>();
    let top: Release | undefined;
    for (const family of main ? [main, ...ranked.map(([, other]) => other)] : []) {
      if (top && !family.continues(top)) continue;
      const regular = family.withoutOutliers(this.#now);
      members.set(this.#familyOf(regular.top), regular.has);
      top = regular.top;
    }
    return { members, top };
  }

  /** Plain tags count before any flavour, however common, unless they stopped long before it. */
  #usualFlavour(largest: Family): Family {
    const plain = this.#families.get(largest.prefix);
    if (!plain || plain === largest) return largest;
    return largest.outlasts(plain.withoutOutliers(this.#now).top) ? largest : plain;
  }
}
