import { compareLoosely, LooseVersion, splitTagName } from "../read.ts";

/** `rc-8_22_0` and `nightly-2024-01-31`, but not the package `next@1.0.0`. */
const STAGE_PREFIX = /(?<![a-z])(?:alpha|beta|rc|pre|nightly|weekly|snapshot|canary)[-_./]?v?$/i;
const COMMIT_HASH = /^(?!b\d+$)(?=\d*[a-f])[\da-f]{7,}$/;
const DATE = /^(?:19|20)\d\d-\d\d-\d\d|^\d\d-\d\d-(?:\d+-)?20\d\d$/;

/** A tag that names a release. */
export class Release extends LooseVersion {
  readonly name: string;

  constructor(name: string, prefix: string, digits: string, suffix: string) {
    super(prefix, digits, suffix);
    this.name = name;
  }

  /** The numbers are a date with hyphens: `2025-12-18`, `12-18-2025`. */
  get isDate(): boolean {
    return DATE.test(this.digits);
  }
}

/** A tag as a release, or the reason why it is none. */
export function parseRelease(name: string): Release | string {
  const parts = splitTagName(name);
  if (!parts || COMMIT_HASH.test(name)) return "not a version";
  const release = new Release(name, parts.prefix, parts.digits, parts.suffix);
  return release.isPrerelease || STAGE_PREFIX.test(release.prefix) ? "a prerelease" : release;
}

/** Of `v1.2` and `v1.2.0` the longer wins, since the shorter is often moved. */
export function compareReleases(a: Release, b: Release): number {
  const order = compareLoosely(a, b) || a.numbers.length - b.numbers.length;
  return order || (a.name === b.name ? 0 : a.name < b.name ? -1 : 1);
}

/** Words that say "this is a release" and not of what. */
const FILLER = /^(v|ver|version|r|rel|release|releases|stable|tags?)$/;

/** A prefix without its case, punctuation and filler. */
export function normalizePrefix(prefix: string): string {
  const words = prefix.toLowerCase().split(/[^\p{L}\d]+/u);
  return words.filter((word) => !FILLER.test(word)).join("");
}
