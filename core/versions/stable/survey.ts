import type { Rule } from "../ranking.ts";
import { versionIn } from "../read.ts";
import { Family, OWN } from "./family.ts";
import { compareReleases, normalizePrefix, parseRelease, type Release } from "./release.ts";
import { findRivals, type Member } from "./rivals.ts";

export interface StableOptions {
  /** The repository's name: a prefix that spells it marks the project's own tags. */
  project?: string;
  now?: number;
}

/** The project's own tags give way only to a family this many times larger. */
const OWN_WEIGHT = 10;

/** The flavour of `1.0.0-1`. */
const NUMBERED = "-0";

const isNumbered = ({ numbers, suffix }: Release) => numbers.length === 2 && /^-\d+$/.test(suffix);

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
    this.#ownNames = new Set([normalizePrefix(project), normalizePrefix(withoutLanguage)]);
  }

  add(name: string): void {
    const release = parseRelease(name);
    if (typeof release === "string") return;
    for (const key of this.#familiesOf(release)) {
      const family = this.#families.get(key);
      if (family) family.add(release);
      else this.#families.set(key, new Family(this.#prefixOf(release), release));
    }
  }

  /** `rivals` are the tags that could as well be the latest, where names leave that in doubt. */
  finish(): { winner: string | undefined; rivals: string[]; rule: Rule<Release> } {
    const members = this.#mainFamilies();
    const read = (name: string) => {
      const release = parseRelease(name);
      if (typeof release === "string") return release;
      const families = this.#familiesOf(release).map((key) => this.#families.get(key));
      const member = members.find(({ family }) => families.includes(family));
      if (!member) return "outside the main family of tags";
      return member.has(release) ? release : "a stray among the versions";
    };
    return {
      winner: members.at(-1)?.top.name,
      rivals: findRivals(members, [...this.#families.values()], this.#now),
      rule: { read, compare: compareReleases, ties: "last", version: versionIn },
    };
  }

  /** A family is a prefix and a flavour. `v120.0-1` is both a revision of `v120.0` and of a kind with `v120.0.1-1`. */
  #familiesOf(release: Release): string[] {
    const prefix = this.#prefixOf(release);
    if (release.flavour) return [`${prefix} ${release.flavour}`];
    return isNumbered(release) ? [prefix, `${prefix} ${NUMBERED}`] : [prefix];
  }

  /** In jq's repository, `v`, `release-` and `jq-` are one prefix. */
  #prefixOf({ prefix, numbers, isDate }: Release): string {
    let normalized = this.#prefixes.get(prefix);
    if (normalized === undefined) {
      normalized = this.#ownNames.has(normalizePrefix(prefix.replace(/^@[^/]+\/(?=.*[a-z])/, "")))
        ? OWN
        : normalizePrefix(prefix);
      this.#prefixes.set(prefix, normalized);
    }
    // Tags such as `release-2025-12-18` often run beside the versions, whereas bare dates replace them.
    const standsApart = isDate && (prefix.length > 1 || (numbers[0] ?? 0) < 100);
    return standsApart ? `${normalized}/date` : normalized;
  }

  /** The main family, and those that carry on from it under a new name. */
  #mainFamilies(): Member[] {
    const hasOwnVersions = this.#families.get(OWN)?.isVersioned;
    const weight = (family: Family) =>
      family.prefix === OWN ? family.size * OWN_WEIGHT : hasOwnVersions && !family.isVersioned ? 0 : family.size;
    const ranked = [...this.#families].sort(([a, x], [b, y]) => weight(y) - weight(x) || (a < b ? -1 : 1));
    const main = ranked[0] && this.#usualFlavour(ranked[0][1]);
    const members: Member[] = [];
    for (const family of main ? [main, ...ranked.map(([, other]) => other)] : []) {
      const last = members.at(-1);
      if (!last || family.continues(last.top)) members.push({ family, ...family.withoutOutliers(this.#now) });
    }
    return members;
  }

  /** Plain tags count before any flavour, however common, unless they stopped long before it. */
  #usualFlavour(largest: Family): Family {
    const plain = this.#families.get(largest.prefix);
    if (!plain) return largest;
    const { top } = plain.withoutOutliers(this.#now);
    if (largest !== plain && largest.outlasts(top)) return largest;
    const numbered = isNumbered(top) && this.#families.get(`${plain.prefix} ${NUMBERED}`);
    return numbered && compareReleases(numbered.withoutOutliers(this.#now).top, top) > 0 ? numbered : plain;
  }
}
