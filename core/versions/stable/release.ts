import { splitTagName } from "../read.ts";

/**
 * A class, not a literal: V8 may see that some of a literal's objects live long and then put all of them in the old
 * heap, where a long list leaves 100 MB of them.
 */
export class Release {
  readonly name: string;
  readonly prefix: string;
  readonly numbers: number[];
  /** A suffix that counts on from the numbers: the `c` of `3.7c`, the `+rke2r1` of `v1.36.3+rke2r1`. */
  readonly revision: string;
  /** Any other suffix, with its digits blanked: `-alpine`, `-ee`. */
  readonly flavour: string;
  /** The numbers are a date with hyphens: `2025-12-18`, `12-18-2025`. */
  readonly isDate: boolean;

  constructor(name: string, prefix: string, digits: string, suffix: string) {
    const isPlain =
      !suffix || (REVISION.test(suffix) && !NUMBERED_SEMVER.test(digits + suffix)) || BUILD_OF_COMMIT.test(suffix);
    this.name = name;
    this.prefix = prefix;
    this.numbers = digits.split(/[._-]/).map(Number);
    this.revision = suffix;
    this.flavour = isPlain ? "" : suffix.toLowerCase().replace(/\d+/g, "0");
    this.isDate = DATE.test(digits);
  }
}

const STAGES =
  "alpha|beta|rc|cr|pre|preview|prerelease|dev|devel|snapshot|nightly|canary|next|milestone|ea|test|testing|" +
  "experimental|unstable|insiders?|candidate|draft|wip|tmp|temp";
const STAGE_WORD = new RegExp(`(?<![a-z])(?:${STAGES})(?![a-z])`, "i");
/** Python's `1.0a1` and `1.0b2`, Java's `1.0-M3`. */
const STAGE_LETTER = /^[-._]?[abcm][-._]?\d+$/i;
/** `rc-8_22_0` and `nightly-2024-01-31`, but not the package `next@1.0.0`. */
const STAGE_PREFIX = /(?<![a-z])(?:alpha|beta|rc|pre|nightly|weekly|snapshot|canary)[-_./]?v?$/i;
const COMMIT_HASH = /^(?!b\d+$)(?=\d*[a-f])[\da-f]{7,}$/;
const FINAL = /^[-._]?(?:final|release|ga|stable|lts)(?![a-z])/i;
const REVISION = /^(?:z?[a-z]|[-._]?(?:p|pl|patch|post|r|rev|sp|sr|u|update|hotfix|fix)?[-._]?\d+|T[\d-]+Z?|\+.*)?$/i;
/** SemVer reads `1.0.0-1` as a prerelease, and ImageMagick as a release. As a flavour, it counts only where it is the custom. */
const NUMBERED_SEMVER = /^\d{1,3}\.\d+\.\d+-\d+$/;
/** A build's number and its commit, as in `1453.v9ba29777abfd`. Continuous delivery names releases so. */
const BUILD_OF_COMMIT = /^(?:-\d+)?\.v[\da-f_]{12,}(?:-\d+)?$/;
const DATE = /^(?:19|20)\d\d-\d\d-\d\d|^\d\d-\d\d-(?:\d+-)?20\d\d$/;

/** A tag as a release, or the reason why it is none. */
export function parseRelease(name: string): Release | string {
  const parts = splitTagName(name);
  if (!parts || COMMIT_HASH.test(name)) return "not a version";
  const { prefix, digits } = parts;
  const suffix = parts.suffix.replace(FINAL, "");
  if (STAGE_PREFIX.test(prefix) || (suffix && (STAGE_WORD.test(suffix) || STAGE_LETTER.test(suffix))))
    return "a prerelease";
  return new Release(name, prefix, digits, suffix);
}

export const namesCommit = ({ revision }: Release) => BUILD_OF_COMMIT.test(revision);

/** By number, then by revision. Of `v1.2` and `v1.2.0` the fuller wins, since the shorter is often moved. */
export function compareReleases(a: Release, b: Release): number {
  for (let at = 0; at < a.numbers.length || at < b.numbers.length; at++) {
    const [left, right] = [a.numbers[at] ?? 0, b.numbers[at] ?? 0];
    if (left !== right) return left < right ? -1 : 1;
  }
  return (
    compareRevisions(a.revision, b.revision) || a.numbers.length - b.numbers.length || compareTexts(a.name, b.name)
  );
}

function compareRevisions(a: string, b: string): number {
  const padded = (text: string) => text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  return a === b ? 0 : compareTexts(padded(a), padded(b));
}

function compareTexts(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}
