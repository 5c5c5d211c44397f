import { BumplineError, messageOf } from "../base/errors.ts";
import { compileRegex } from "../base/text/regex.ts";
import { parseConstraint } from "./constraint.ts";
import type { FilterSettings } from "./kinds.ts";
import { pep440Rule } from "./pep440.ts";
import type { Rule } from "./ranking.ts";
import { compareNaturally, versionIn } from "./read.ts";
import { compareBuilds, parseVersion, type Version } from "./semver.ts";
import { timeParser } from "./time/parse.ts";

/** A filter's setting is wrong. `path` says which, so that a manifest and a query can each name it their way. */
export class SettingError extends BumplineError {
  readonly path: string[];

  constructor(path: string[], reason: string) {
    super("invalid", reason);
    this.path = path;
  }
}

function setting<Value>(path: string[], read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new SettingError(path, messageOf(error));
  }
}

/** The rule of one of Updatecli's kinds. Names are offered oldest first. */
export function filterRule(filter: FilterSettings): Rule {
  const { kind, pattern = "", strict } = filter;
  const rewrite = rewriter(filter);
  switch (kind) {
    case "lex":
      return lexRule;
    case "regex":
    case "regexp": {
      const regex = setting(["pattern"], () => compileRegex(pattern));
      return lastMatching((name) => regex.test(rewrite(name)), `not matching "${pattern}"`);
    }
    case "semver":
      return setting(["pattern"], () => semverRule(pattern || "*", strict));
    case "regex/semver":
      return onCapture(
        setting(["pattern"], () => semverRule(pattern, strict)),
        filter,
        rewrite,
      );
    case "time":
      return timeRule(pattern);
    case "regex/time":
      return onCapture(timeRule(pattern), filter, rewrite);
    case "pep440":
      return setting(["pattern"], () => pep440Rule(pattern || "*", filter.strict));
    default:
      return lastMatching((name) => !pattern || pattern === "latest" || name === pattern, `not equal to "${pattern}"`);
  }
}

/** Which names `stable` may choose from. */
export function stableScope({ pattern, regex }: FilterSettings): (name: string) => boolean {
  if (pattern) throw new SettingError(["pattern"], "has no meaning for the kind stable; narrow the names with regex");
  return regex ? setting(["regex"], () => compileRegex(regex)).test : () => true;
}

function rewriter({ replaceall }: FilterSettings): (name: string) => string {
  const { pattern, replacement = "" } = replaceall ?? {};
  if (!pattern) return (name) => name;
  const regex = setting(["replaceall", "pattern"], () => compileRegex(pattern));
  return (name) => regex.replaceAll(name, replacement);
}

/** Orders two builds of one version, such as `17.0.9+7` and `17.0.9+11`. 0 for any other names. */
function compareBuildsOfOneVersion(a: string, b: string): number {
  const start = a.indexOf("+") + 1;
  return start > 0 && b.startsWith(a.slice(0, start)) ? compareNaturally(a.slice(start), b.slice(start)) : 0;
}

function lastMatching(matches: (name: string) => boolean, reason: string): Rule<{ name: string }> {
  return {
    read: (name) => (matches(name) ? { name } : reason),
    compare: (a, b) => compareBuildsOfOneVersion(a.name, b.name),
    ties: "last",
    version: versionIn,
  };
}

/** Go compares UTF-8 bytes, where JavaScript compares UTF-16 units. */
const lexRule: Rule<{ name: string; bytes: Buffer }> = {
  read: (name) => ({ name, bytes: Buffer.from(name) }),
  compare: (a, b) => compareBuildsOfOneVersion(a.name, b.name) || Buffer.compare(a.bytes, b.bytes),
  ties: "last",
  version: versionIn,
};

/** With no pattern, prereleases count only when there is nothing else. */
function semverRule(pattern: string, strict: boolean | undefined): Rule<Version> {
  const constraint = pattern ? parseConstraint(pattern) : undefined;
  const outside = `outside "${pattern}"`;
  // A constraint ignores builds, but a pattern that is one version, such as `v1.30.1+k3s1`, asks for that build.
  const build = parseVersion(pattern.replace(/^\s*=?\s*/, ""))?.metadata;
  const isAsked = ({ metadata }: Version) => Number(metadata === build);
  return {
    read(name) {
      const version = parseVersion(name, { strict });
      if (!version) return strict ? "not a strict semantic version" : "not a semantic version";
      if (!constraint || constraint.test(version)) return version;
      return version.prerelease && constraint.test({ ...version, prerelease: "" }) ? "a prerelease" : outside;
    },
    compare: (a, b) =>
      (constraint ? 0 : Number(!a.prerelease) - Number(!b.prerelease)) ||
      (build ? isAsked(a) - isAsked(b) : 0) ||
      compareBuilds(a, b),
    ties: "first",
    version: (name) => name.replace(/^v/, ""),
  };
}

function timeRule(pattern: string): Rule<{ time: number }> {
  const layout = pattern || "2006-01-02";
  const parse = timeParser(layout);
  const reason = `not a time like "${layout}"`;
  return {
    read(name) {
      const time = parse(name);
      return time === undefined ? reason : { time };
    },
    compare: (a, b) => a.time - b.time,
    ties: "last",
    version: (name) => name,
  };
}

/** Applies a rule to the first group of `regex`. Of names with the very same capture, the later build wins, or else the last. */
function onCapture(rule: Rule, filter: FilterSettings, rewrite: (name: string) => string) {
  const regex = setting(["regex"], () => compileRegex(filter.regex ?? ""));
  if (regex.groupCount === 0) {
    throw new SettingError(["regex"], `must have a group that captures the version, for the kind ${filter.kind}`);
  }
  const reason = `not matching "${filter.regex}"`;
  const tie = rule.ties === "last" ? 0 : -1;
  const captured: Rule<{ name: string; capture: string; key: object }> = {
    read(name) {
      const match = regex.find(rewrite(name));
      if (!match) return reason;
      const capture = match.groups[1] ?? "";
      const key = rule.read(capture);
      return typeof key === "string" ? key : { name, capture, key };
    },
    compare: (offered, held) =>
      rule.compare(offered.key, held.key) ||
      (offered.capture === held.capture ? compareBuildsOfOneVersion(offered.name, held.name) : tie),
    ties: "last",
    version: (_name, { capture }) => capture,
  };
  return captured;
}
