/** Works out a generated source's version filter from the crawler's default, the user's setting and the version in use. */
import * as z from "zod";
import { type VersionFilter, versionFilter } from "../versions/filter.ts";
import { lowestVersionIn } from "../versions/range.ts";
import { parseVersion, type Version } from "../versions/semver.ts";

/** Updatecli's patterns that count from the version in use. */
const RELATIVE_PATTERNS: Record<string, (version: Version) => string> = {
  prerelease: ({ major, minor, patch }) => `>=${major}.${minor}.${patch}-0 <=${major}.${minor}.${patch}`,
  patch: ({ major, minor }) => `${major}.${minor}.x`,
  minor: ({ major }) => `${major}.x`,
  minoronly: ({ major, minor, patch }) => `${major}.${minor}.${patch} || >${major}.${minor} <${major + 1n}`,
  major: () => "*",
  majoronly: ({ major, minor, patch }) => `${major}.${minor}.${patch} || >${major}`,
  "*": () => "*",
};

const isSemver = ({ kind }: { kind?: string | undefined }) => !kind || kind === "semver";
const isRelative = (filter: VersionFilter) =>
  isSemver(filter) && Object.hasOwn(RELATIVE_PATTERNS, filter.pattern || "*");

export const relativeFilter = z
  .object(versionFilter.shape)
  .superRefine((filter, context) => {
    const checked = isRelative(filter) ? {} : { ...filter, kind: filter.kind || "semver" };
    for (const { path, message } of versionFilter.safeParse(checked).error?.issues ?? []) {
      context.addIssue({ code: "custom", path, message });
    }
  })
  .describe(
    "Chooses the new version. A semver pattern may also be patch, minor, minoronly, major, majoronly or prerelease.",
  );

export type RelativeFilter = z.infer<typeof relativeFilter>;

/** Every release; from a prerelease, also the later prereleases of the same version. */
export function releasesFrom(current: string, pattern = "*"): string {
  const version = parseVersion(lowestVersionIn(current) ?? "");
  if (!version?.prerelease) return pattern;
  const release = `${version.major}.${version.minor}.${version.patch}`;
  return `${pattern} || >=${release}-${version.prerelease} <=${release}`;
}

export function filterFor(
  current: string,
  { versionfilter: own, limit }: { versionfilter?: VersionFilter; limit?: string },
  user: RelativeFilter | undefined,
): VersionFilter {
  const filter = chooseFilter(current, own, user);
  if (!limit) return filter;
  // Only a filter made of comparators can take more of them, and Python's are not written as semver's are.
  const takesLimit = own?.kind === "pep440" ? filter.kind === "pep440" : /semver$/.test(filter.kind ?? "");
  const { pattern, ...rest } = takesLimit ? filter : chooseFilter(current, own);
  const alternatives = (pattern || "*")
    .split("||")
    .map((one) => (one.trim() === "*" ? limit : `${one.trim()}, ${limit}`));
  return { ...rest, pattern: alternatives.join(" || ") };
}

function chooseFilter(current: string, own: VersionFilter | undefined, user: RelativeFilter = {}): VersionFilter {
  const isSet = Object.values(user).some(Boolean);
  // `latest` is asked for where there may be no list to filter, as for a Go module without tags.
  if (own?.kind === "latest") return own;
  if (!isSet || (isSemver(user) && (user.pattern || "*") === "*" && !user.strict)) {
    return own ?? { kind: "semver", pattern: releasesFrom(current) };
  }
  // Tags are listed by name, not by date, so the last of them could be any flavour or a prerelease.
  if (user.kind === "latest" && own?.regex) return own;
  if (!isSemver(user)) return user;
  if (own?.kind === "pep440" && /^(patch|minor|major)$/.test(user.pattern ?? "")) {
    const [major = "0", minor = "0"] = lowestVersionIn(current)?.split(/\D/) ?? [];
    return user.pattern === "major"
      ? own
      : { ...own, pattern: user.pattern === "minor" ? `==${major}.*` : `==${major}.${minor}.*` };
  }
  const base: VersionFilter = own?.regex ? { kind: "regex/semver", regex: own.regex } : { kind: "semver" };
  const shared = { ...base, ...(user.strict && { strict: true }) };
  if (!isRelative(user)) return { ...shared, pattern: user.pattern };
  // A tag's flavour, as in 3.11-slim, is no prerelease: the crawler's regex leaves it out.
  const inUse = (own?.regex && new RegExp(own.regex).exec(current)?.[1]) || current;
  const lowest = lowestVersionIn(inUse) ?? "";
  const version = parseVersion(lowest) ?? parseVersion(/^\d+(\.\d+){0,2}/.exec(lowest)?.[0] ?? "");
  const pattern = version && RELATIVE_PATTERNS[user.pattern || "*"]?.(version);
  return { ...shared, pattern: releasesFrom(inUse, pattern) };
}
