import SemVer from "semver/classes/semver.js";
import { compareNaturally } from "./read.ts";

/** Numbers are 64-bit, so a timestamp can be a version. */
export interface Version {
  major: bigint;
  minor: bigint;
  patch: bigint;
  /** Without its `-`; empty for a release. */
  prerelease: string;
  /** Without its `+`. */
  metadata: string;
}

const MAX_LENGTH = 256;
const MAX_NUMBER = 2n ** 64n - 1n;
const IDENTIFIERS = String.raw`[\dA-Za-z-]+(?:\.[\dA-Za-z-]+)*`;
export const VERSION_TAIL = String.raw`(?:-(${IDENTIFIERS}))?(?:\+(${IDENTIFIERS}))?`;
const LENIENT = new RegExp(String.raw`^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?${VERSION_TAIL}$`);
const STRICT = new RegExp(String.raw`^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)${VERSION_TAIL}$`);
const PADDED_NUMBER = /(?:^|\.)0\d+(?:\.|$)/;

/** Takes `v1.2` and `22.04` too, as Go's semver library does, unless `strict`. Undefined when it is no version. */
export function parseVersion(text: string, { strict = false }: { strict?: boolean } = {}): Version | undefined {
  const parts = text.length <= MAX_LENGTH ? (strict ? STRICT : LENIENT).exec(text) : null;
  if (!parts) return undefined;
  const [major, minor, patch] = [BigInt(parts[1] ?? 0), BigInt(parts[2] ?? 0), BigInt(parts[3] ?? 0)];
  const prerelease = parts[4] ?? "";
  if (major > MAX_NUMBER || minor > MAX_NUMBER || patch > MAX_NUMBER) return undefined;
  if (PADDED_NUMBER.test(prerelease)) return undefined;
  return { major, minor, patch, prerelease, metadata: parts[5] ?? "" };
}

/** Negative when `a` is lower. Metadata plays no part. */
export function compareVersions(a: Version, b: Version): number {
  if (a.major !== b.major) return a.major < b.major ? -1 : 1;
  if (a.minor !== b.minor) return a.minor < b.minor ? -1 : 1;
  if (a.patch !== b.patch) return a.patch < b.patch ? -1 : 1;
  return a.prerelease === b.prerelease ? 0 : stageOf(a).comparePre(stageOf(b));
}

/** As `compareVersions`, but of two builds of one version the later is higher: `+k3s2` after `+k3s1`, `+11` after `+7`. */
export function compareBuilds(a: Version, b: Version): number {
  return compareVersions(a, b) || compareNaturally(a.metadata, b.metadata);
}

/** The package's numbers stop at 53 bits, so it is given only the prerelease to order. */
function stageOf({ prerelease }: Version): SemVer {
  const tail = prerelease.slice(0, MAX_LENGTH - 6).replace(/\.$/, "");
  return new SemVer(tail ? `0.0.0-${tail}` : "0.0.0", { loose: true });
}

/** A prerelease's next patch is its own release. */
export function incrementVersion(version: Version, part: "major" | "minor" | "patch"): Version {
  const release = { ...version, prerelease: "", metadata: "" };
  if (part === "major") return { ...release, major: version.major + 1n, minor: 0n, patch: 0n };
  if (part === "minor") return { ...release, minor: version.minor + 1n, patch: 0n };
  return version.prerelease ? release : { ...release, patch: version.patch + 1n };
}

/** Three numbers and no `v`. */
export function formatVersion({ major, minor, patch, prerelease, metadata }: Version): string {
  return `${major}.${minor}.${patch}${prerelease && `-${prerelease}`}${metadata && `+${metadata}`}`;
}
