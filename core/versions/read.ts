/**
 * Reads versions as people write them in tags and files, whatever their scheme. The `stable` filter, the guard and the
 * order of build metadata all rest on this, so they agree on which of two versions is the later.
 */

/** Words that mark a prerelease, from the earliest stage to the latest. */
const STAGES = (
  "tmp temp wip draft test testing experimental unstable insider insiders nightly canary next dev devel snapshot ea " +
  "alpha a beta b milestone m preview pre prerelease candidate c rc cr"
).split(" ");
const STAGE_WORDS = `(?:${STAGES.filter((stage) => stage.length > 1).join("|")})(?![a-z])`;
/** A word anywhere in a suffix, or a letter as in Python's `1.0a1` and Java's `1.0-M3`. */
const STAGE = new RegExp(String.raw`(?<![a-z])(${STAGE_WORDS})|^[-._]?([abcm])[-._]?\d+$`, "i");
/** Words that only confirm a release: `4.2.0.Final`. */
const FINAL = /^[-._]?(?:final|release|ga|stable|lts)(?![a-z])/i;
/** What counts on from a release: `3.7c`, `9.9p1`, `1.2.3-r4`, `21.0.1_12`, `v1.36.3+rke2r1`. */
const REVISIONS = String.raw`z?[a-z]|[-._]?(?:p|pl|patch|post|r|rev|sp|sr|u|update|hotfix|fix)?[-._]?\d+|T[\d-]+Z?`;
const REVISION = new RegExp(String.raw`^(?:${REVISIONS}|\+.*)?$`, "i");
/** SemVer reads `1.0.0-1` as a prerelease, and ImageMagick as a release. So it is a flavour, which counts where it is the custom. */
const NUMBERED_SEMVER = /^\d{1,3}\.\d+\.\d+-\d+$/;
/** A build's number and its commit, as in Jenkins plugins' `1453.v9ba29777abfd`. */
export const BUILD_OF_COMMIT = /^(?:-\d+)?\.v[\da-f_]{12,}(?:-\d+)?$/;

const ZERO = 0x30;
/** Arithmetic on more digits than this may round differently from `Number`. */
const EXACT_DIGITS = 15;

/**
 * `jq-1.8.2rc1` is the prefix `jq-`, the digits `1.8.2` and the suffix `rc1`.
 * It is a class because V8 may put all of a literal's objects in the old heap, where a long list leaves 100 MB of them.
 */
export class LooseVersion {
  readonly prefix: string;
  readonly digits: string;
  /** Without a word such as `.Final`. */
  readonly suffix: string = "";
  readonly numbers: number[];
  /** The rank of a prerelease; a release has the highest. */
  readonly stage: number = STAGES.length;
  /** A suffix that is neither a prerelease nor a revision, with its digits blanked: `-ee`, `-alpine0.0`. */
  readonly flavour: string = "";

  constructor(prefix: string, digits: string, written: string) {
    this.prefix = prefix;
    this.digits = digits;
    this.numbers = numbersIn(digits);
    // Most tags have no suffix, and a list can have 200,000 of them.
    if (written === "") return;
    const suffix = written.replace(FINAL, "");
    const [, word, letter] = STAGE.exec(suffix) ?? [];
    const stage = word ?? letter;
    const isRevision =
      (REVISION.test(suffix) && !NUMBERED_SEMVER.test(digits + suffix)) || BUILD_OF_COMMIT.test(suffix);
    this.suffix = suffix;
    if (stage) this.stage = STAGES.indexOf(stage.toLowerCase());
    else if (!isRevision) this.flavour = suffix.replace(/^_\d+/, "").toLowerCase().replace(/\d+/g, "0");
  }

  get isPrerelease(): boolean {
    return this.stage < STAGES.length;
  }

  /** Alone, `21_35` is 21.35. Beside `21.0.1_12` or `21+35`, it is build 35 of version 21. */
  beside(other: LooseVersion): LooseVersion {
    const parts = other.suffix && /^[_+]\d/.test(other.suffix) && /^(\d+)(_\d+)$/.exec(this.digits);
    return parts ? new LooseVersion(this.prefix, parts[1] ?? "", parts[2] + this.suffix) : this;
  }
}

export function isDigit(text: string, at: number): boolean {
  const code = at < text.length ? text.charCodeAt(at) : 0;
  return code >= ZERO && code <= ZERO + 9;
}

/** The value of the run of digits at `start`. Cutting it out and converting it is most of the time that a long list takes. */
export function numberAt(text: string, start: number): number {
  let value = 0;
  let at = start;
  for (; isDigit(text, at); at++) value = value * 10 + (text.charCodeAt(at) - ZERO);
  return at - start > EXACT_DIGITS ? Number(text.slice(start, at)) : value;
}

function numbersIn(digits: string): number[] {
  const numbers = [numberAt(digits, 0)];
  for (let at = 1; at < digits.length; at++) {
    if (isDigit(digits, at)) continue;
    // Java's 8u422 is 8.0.422.
    if (digits[at] === "u" || digits[at] === "U") numbers.push(0);
    numbers.push(numberAt(digits, at + 1));
  }
  return numbers;
}

/** Negative when `first` is the earlier: by number, then by stage, then within one flavour by suffix. */
export function compareLoosely(first: LooseVersion, second: LooseVersion): number {
  const a = first.beside(second);
  const b = second.beside(first);
  for (let at = 0; at < a.numbers.length || at < b.numbers.length; at++) {
    const left = a.numbers[at] ?? 0;
    const right = b.numbers[at] ?? 0;
    if (left !== right) return left < right ? -1 : 1;
  }
  return a.stage - b.stage || (a.flavour === b.flavour ? compareNaturally(a.suffix, b.suffix) : 0);
}

/** Compares runs of digits by their value, and ignores case and punctuation: `k3s2` comes before `k3s10`. */
export function compareNaturally(a: string, b: string): number {
  if (a === b) return 0;
  const sortKey = (text: string) =>
    text.toLowerCase().replace(/(\d+)|[^a-z]/g, (_, digits?: string) => digits?.padStart(20, "0") ?? "");
  const [left, right] = [sortKey(a), sortKey(b)];
  return left === right ? 0 : left < right ? -1 : 1;
}

const MAX_NAME_LENGTH = 256;
/** From the surest sign of a version to the weakest, so that `log4j-2.1` and `s3-1_2` keep their names whole. */
const SHAPES = [/\d+(?:\.\d+)+/, /^\d+(?=\.v[\da-f_]{12})/, /\d+(?:_\d+)+/, /\d+(?:-\d+)+/, /(?<![a-z\d])v?\d+|\d+$/i];

/** Finds the one version that a tag stands for. */
export function splitTagName(name: string): { prefix: string; digits: string; suffix: string } | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  for (const shape of SHAPES) {
    const found = shape.exec(name);
    if (!found) continue;
    const end = found.index + found[0].length;
    const start = isDigit(name, found.index) ? found.index : found.index + 1;
    return { prefix: name.slice(0, start), digits: name.slice(start, end), suffix: name.slice(end) };
  }
  return undefined;
}

/** The version in a name: `4.2.4` in `v4.2.4`, `8.21.0` in `curl-8_21_0`. A name with none is given back whole. */
export function versionIn(name: string): string {
  const parts = splitTagName(name);
  return parts ? parts.digits.replaceAll("_", ".") + parts.suffix : name;
}

const DIGITS = String.raw`\d+(?:\.\d+)+|\d+(?:_\d+)+(?!\.?\d)|\d+u\d+|20\d\d-\d\d-\d\d(?!\d)|\d+(?:-\d+)+(?!\.?\d)|\d+`;
const PRERELEASE = String.raw`[-._~]?(?:${STAGE_WORDS}(?:[-._]?\d+(?:\.\d+)*)?|(?:[abcm]|(?<=[-._])[abcm][-._])\d+(?![a-z\d]))`;
const SUFFIX = String.raw`(?:${PRERELEASE}|(?:${REVISIONS})(?![a-z]|\.?\d))?(?:\+[\w.-]+)?`;

/** Matches each version in a longer text, as its digits and its suffix. `20-alpine3.19` holds two. */
export const ANY_VERSION = new RegExp(`(${DIGITS})(${SUFFIX})`, "gi");
