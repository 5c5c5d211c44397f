import { invalid } from "../base/errors.ts";
import { compareVersions, parseVersion, VERSION_TAIL, type Version } from "./semver.ts";

export interface Constraint {
  test(version: Version): boolean;
}

/** A version in a constraint. `given` counts its numbers before the first wildcard or gap; the rest are 0. */
interface Bound {
  version: Version;
  given: number;
}

type Check = (version: Version, bound: Bound) => boolean;

const MAX_LENGTH = 512;
const MAX_BRANCHES = 32;
const PARTS = ["major", "minor", "patch"] as const;
const BOUND = String.raw`v?[\dxX*]+(?:\.[\dxX*]+){0,2}(?:-[\dA-Za-z.-]+)?(?:\+[\dA-Za-z.-]+)?`;
const HYPHEN_RANGE = new RegExp(String.raw`(${BOUND})\s+-\s+(${BOUND})`, "g");
const TERM = new RegExp(
  String.raw`\s*(!=|>=|=>|<=|=<|~>|[=<>~^])?\s*v?([\dxX*]+(?:\.[\dxX*]+){0,2})${VERSION_TAIL}(?:\s*$|\s*,(?=\s*\S)|\s+)`,
  "y",
);

/** Compares only the first `count` numbers. */
function compareStart(version: Version, bound: Bound, count: number): number {
  for (const part of PARTS.slice(0, count)) {
    if (version[part] !== bound.version[part]) return version[part] < bound.version[part] ? -1 : 1;
  }
  return 0;
}

const compare = (version: Version, bound: Bound) => compareVersions(version, bound.version);
const isPartial = ({ given }: Bound) => given === 1 || given === 2;
const atLeast: Check = (version, bound) => compare(version, bound) >= 0;

const atMost: Check = (version, bound) =>
  (bound.given === 3 ? compare(version, bound) : compareStart(version, bound, bound.given || 2)) <= 0;

const tilde: Check = (version, bound) => {
  const isOpen = !isPartial(bound) && PARTS.every((part) => bound.version[part] === 0n);
  return atLeast(version, bound) && (isOpen || compareStart(version, bound, Math.min(bound.given, 2)) === 0);
};

const caret: Check = (version, bound) => {
  const { major, minor } = bound.version;
  const fixed = major > 0n || bound.given === 1 ? 1 : minor > 0n || bound.given === 2 ? 2 : 3;
  return atLeast(version, bound) && compareStart(version, bound, fixed) === 0;
};

const equal: Check = (version, bound) => (bound.given === 3 ? compare(version, bound) === 0 : tilde(version, bound));

const unequal: Check = (version, bound) => {
  if (!isPartial(bound)) return compare(version, bound) !== 0;
  if (compareStart(version, bound, bound.given) !== 0) return true;
  return bound.given === 2 && version.prerelease !== bound.version.prerelease;
};

const CHECKS: Record<string, Check> = {
  "=": equal,
  "!=": unequal,
  ">": (version, bound) => (isPartial(bound) ? compareStart(version, bound, bound.given) : compare(version, bound)) > 0,
  "<": (version, bound) => compare(version, bound) < 0,
  ">=": atLeast,
  "=>": atLeast,
  "<=": atMost,
  "=<": atMost,
  "~": tilde,
  "~>": tilde,
  "^": caret,
};

/** Reads a constraint as Go's Masterminds/semver does, which differs from npm's ranges. */
export function parseConstraint(text: string): Constraint {
  if (text.length > MAX_LENGTH) throw invalid(`a version constraint has at most ${MAX_LENGTH} characters`);
  const sources = text.replace(HYPHEN_RANGE, ">=$1, <=$2 ").split("||");
  if (sources.length > MAX_BRANCHES) throw invalid(`a version constraint has at most ${MAX_BRANCHES} alternatives`);
  const branches = sources.map((source) => {
    const branch = parseBranch(source);
    if (!branch) throw invalid(`"${text}" is not a version constraint, such as "~1.2" or ">=1.2, <2"`);
    return branch;
  });
  return { test: (version) => branches.some((branch) => branch.test(version)) };
}

function parseBranch(source: string): Constraint | undefined {
  const terms: { check: Check; bound: Bound }[] = [];
  const reader = new RegExp(TERM);
  do {
    const [, operator = "=", numbers = "", prerelease] = reader.exec(source) ?? [];
    const [check, bound] = [CHECKS[operator], parseBound(numbers, prerelease)];
    if (!check || !bound) return undefined;
    terms.push({ check, bound });
  } while (reader.lastIndex < source.length);
  // One term that names a prerelease opens the whole branch to prereleases.
  const takesPrereleases = terms.some(({ bound }) => bound.version.prerelease);
  return {
    test: (version) =>
      (takesPrereleases || !version.prerelease) && terms.every(({ check, bound }) => check(version, bound)),
  };
}

function parseBound(numbers: string, prerelease: string | undefined): Bound | undefined {
  const parts = numbers.split(".");
  const wildcard = parts.findIndex((part) => /^[xX*]$/.test(part));
  const given = wildcard === -1 ? parts.length : wildcard;
  const start = given === 0 ? "0" : parts.slice(0, given).join(".");
  const version = parseVersion(prerelease ? `${start}-${prerelease}` : start);
  return version && { version, given };
}
