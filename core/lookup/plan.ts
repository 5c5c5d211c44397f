import { messageOf } from "../base/errors.ts";
import { assetFinder } from "../catalogs/github/releases.ts";
import type { Asset, Release } from "../catalogs/github/types.ts";
import { lastRule, naturalRule } from "../versions/natural.ts";
import type { Rule } from "../versions/ranking.ts";
import { parseDuration } from "../versions/time/duration.ts";
import { weakly } from "./memo.ts";
import { ParameterError, RELEASE_PARAMETERS } from "./parameters.ts";
import type { Query } from "./query.ts";
import { type CpuBudget, GuardedRegex } from "./slices.ts";
import type { SourceLists } from "./source.ts";

/** A query, checked and compiled: which list to read, which of its names count, and how they are ordered. */
export interface Plan {
  query: Query;
  list: keyof SourceLists;
  /** The types of release that count. */
  types: ReadonlySet<string>;
  regex: GuardedRegex | undefined;
  exclude: GuardedRegex | undefined;
  /** Set with `asset`: gives a release's matching files. */
  assetsOf: ((release: Release) => Asset[]) | undefined;
  minAgeMs: number;
  /** The version that the registry calls its latest wins, if it passes. */
  prefersLatest: boolean;
  /** `stable` has to see the names before it has a rule. */
  rule: Rule | "stable";
  /** The newest name that passes wins, so later pages need not be read. */
  takesNewest: boolean;
  /** Releases count in the order of their dates, and not, as for the Action, in the order of GitHub's list. */
  ordersByDate: boolean;
  /** When the newest release may be a backport, the question is asked again with `markedLatest`. */
  avoidsBackports: boolean;
  /** The release that GitHub calls latest, which need not pass the filters. Backports up to it are left out. */
  markedLatest?: string | undefined;
  /** Set when the rule runs a caller's Go regular expression. */
  budget: CpuBudget | undefined;
}

export async function planFor(query: Query, isPackage = false): Promise<Plan> {
  if (isPackage) return planForPackage(query);
  if (query.registry) throw new ParameterError("registry", "is only for packages");
  return planForRepository(query);
}

/** A registry has no releases and no useful order, so the greatest version stands in for the newest. */
async function planForPackage(query: Query): Promise<Plan> {
  const refused = RELEASE_PARAMETERS.find((name) => query[name]);
  if (refused) throw new ParameterError(refused, "needs a repository on GitHub; a package has no releases");
  const plan = await planForRepository(query);
  const rule = !query.kind && !query["sort-tags"] ? "stable" : plan.rule;
  return {
    ...plan,
    list: plan.minAgeMs > 0 ? "dated-versions" : "versions",
    rule: plan.takesNewest && rule !== "stable" ? greatestThatPasses(rule) : rule,
    takesNewest: false,
    prefersLatest: query.kind ? query.kind === "latest" : !query["sort-tags"],
  };
}

async function planForRepository(query: Query): Promise<Plan> {
  const { kind, type, asset } = query;
  const ofReleases = query["releases-only"] === true || type !== undefined || asset !== undefined;
  const takesNewest = kind ? kind === "latest" || kind === "regex" : !(query["sort-tags"] ?? !ofReleases);
  const minAgeMs = parseMinAge(query["min-age"]);
  const captures = kind?.startsWith("regex/");
  const isMarkedLatest = type?.includes("latest");
  // The Action counts prereleases. Updatecli does not, and neither should a download link.
  const usualTypes = !kind && query["releases-only"] ? ["release", "prerelease"] : ["release"];
  let list: Plan["list"] = "tags";
  if (asset) list = isMarkedLatest ? "latest-release-assets" : "release-assets";
  else if (ofReleases) list = isMarkedLatest ? "latest-release" : "releases";
  else if (minAgeMs > 0 || (kind && takesNewest)) list = "dated-tags";
  else if (takesNewest) list = "listed-tags";
  return {
    query,
    list,
    types: new Set(isMarkedLatest ? ["release"] : (type ?? usualTypes)),
    regex: query.regex && !captures ? compileJavaScript(query.regex, "regex") : undefined,
    exclude: query.exclude ? compileJavaScript(query.exclude, "exclude") : undefined,
    assetsOf: asset ? compileAsset(asset) : undefined,
    prefersLatest: false,
    minAgeMs,
    rule: !kind ? (takesNewest ? lastRule : naturalRule) : kind === "stable" ? kind : await ruleOfKind(query),
    takesNewest,
    ordersByDate: list.startsWith("release") && Boolean(kind || (asset && takesNewest && !query["releases-only"])),
    avoidsBackports: list === "release-assets" && takesNewest && !kind && !type && !query["releases-only"],
    budget: kind?.startsWith("regex")
      ? { parameter: captures ? "regex" : "pattern", baseMs: 400, perNameMs: 0.05 }
      : undefined,
  };
}

/** Tag dates need a token. Without them, the greatest of the names that pass stands in for the newest. */
export function withoutDates(plan: Plan): Plan | undefined {
  const { rule, list, minAgeMs } = plan;
  if (list !== "dated-tags" || minAgeMs > 0 || rule === "stable") return undefined;
  return { ...plan, list: "tags", takesNewest: false, rule: greatestThatPasses(rule) };
}

function greatestThatPasses(rule: Rule): Rule {
  const read = (name: string) => {
    const key = rule.read(name);
    return typeof key === "string" ? key : naturalRule.read(name);
  };
  return { ...naturalRule, read };
}

function compileAsset(glob: string): (release: Release) => Asset[] {
  try {
    return assetFinder(glob);
  } catch (error) {
    throw new ParameterError("asset", messageOf(error));
  }
}

function parseMinAge(text: string | undefined): number {
  try {
    const ms = text ? parseDuration(text) : 0;
    if (ms >= 0) return ms;
  } catch (error) {
    throw new ParameterError("min-age", messageOf(error));
  }
  throw new ParameterError("min-age", "must not be negative");
}

function compileJavaScript(source: string, parameter: string): GuardedRegex {
  try {
    return new GuardedRegex(new RegExp(source), parameter);
  } catch (error) {
    throw new ParameterError(parameter, messageOf(error));
  }
}

async function ruleOfKind(query: Query): Promise<Rule> {
  const { filterRule, SettingError } = await import("../versions/rules.ts");
  const replaceall = { pattern: query["replaceall-pattern"], replacement: query["replaceall-replacement"] };
  try {
    const compile = () => filterRule({ ...query, replaceall });
    if (query.kind?.startsWith("regex")) return weaklyHeld(compile);
    const rule = compile();
    const readsWholeName = query.kind === "semver" || query.kind === "time" || query.kind === "pep440";
    return readsWholeName && query.prefix ? behindPrefix(rule, query.prefix) : rule;
  } catch (error) {
    throw error instanceof SettingError ? new ParameterError(error.path.join("-"), error.message) : error;
  }
}

/** Lets the compiled rule be collected: a short pattern can take megabytes, and a service keeps a thousand queries. */
function weaklyHeld(compile: () => Rule): Rule {
  const rule = weakly(compile);
  return {
    read: (name) => rule().read(name),
    compare: (a, b) => rule().compare(a, b),
    ties: rule().ties,
    version: (name, key) => rule().version(name, key),
  };
}

/** With the prefix `cli/` or `cli/v1.`, the tag `cli/v1.2.0` is read as `v1.2.0`. */
function behindPrefix(rule: Rule, prefix: string): Rule {
  const start = prefix.replace(/v?[\d.]*$/, "").length;
  if (start === 0) return rule;
  const behind: Rule<{ text: string; key: object }> = {
    read(name) {
      // A time layout may spell out the prefix itself.
      const text = typeof rule.read(name) === "string" ? name.slice(start) : name;
      const key = rule.read(text);
      return typeof key === "string" ? key : { text, key };
    },
    compare: (a, b) => rule.compare(a.key, b.key),
    ties: rule.ties,
    version: (_name, { text, key }) => rule.version(text, key),
  };
  return behind;
}
