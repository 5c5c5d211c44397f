import { messageOf } from "../base/errors.ts";
import type { ListName } from "../catalogs/github/types.ts";
import { lastRule, naturalRule } from "../versions/natural.ts";
import type { Rule } from "../versions/ranking.ts";
import { parseDuration } from "../versions/time/duration.ts";
import { weakly } from "./memo.ts";
import { ParameterError } from "./parameters.ts";
import type { Query } from "./query.ts";
import { type CpuBudget, GuardedRegex } from "./slices.ts";

/** A query, checked and compiled: which list to read, which of its names count, and how they are ordered. */
export interface Plan {
  query: Query;
  list: ListName;
  /** The types of release that count. */
  types: ReadonlySet<string>;
  regex: GuardedRegex | undefined;
  minAgeMs: number;
  /** `stable` has to see the names before it has a rule. */
  rule: Rule | "stable";
  /** The newest name that passes wins, so later pages need not be read. */
  takesNewest: boolean;
  /** Set when the rule runs a caller's Go regular expression. */
  budget: CpuBudget | undefined;
}

export async function planFor(query: Query): Promise<Plan> {
  const { kind, type } = query;
  const ofReleases = query["releases-only"] === true || type !== undefined;
  const takesNewest = kind ? kind === "latest" || kind === "regex" : !(query["sort-tags"] ?? !ofReleases);
  const minAgeMs = parseMinAge(query["min-age"]);
  const captures = kind?.startsWith("regex/");
  let list: ListName = "tags";
  if (ofReleases) list = type?.includes("latest") ? "latest-release" : "releases";
  else if (minAgeMs > 0 || (kind && takesNewest)) list = "dated-tags";
  else if (takesNewest) list = "listed-tags";
  return {
    query,
    list,
    // The Action counts prereleases, and Updatecli does not.
    types: new Set(
      list === "latest-release" ? ["release"] : (type ?? (kind ? ["release"] : ["release", "prerelease"])),
    ),
    regex: query.regex && !captures ? compileJavaScript(query.regex) : undefined,
    minAgeMs,
    rule: !kind ? (takesNewest ? lastRule : naturalRule) : kind === "stable" ? kind : await ruleOfKind(query),
    takesNewest,
    budget: kind?.startsWith("regex")
      ? { parameter: captures ? "regex" : "pattern", baseMs: 400, perNameMs: 0.05 }
      : undefined,
  };
}

/** Tag dates need a token. Without them, the greatest of the names that pass stands in for the newest. */
export function withoutDates(plan: Plan): Plan | undefined {
  const { rule, list, minAgeMs } = plan;
  if (list !== "dated-tags" || minAgeMs > 0 || rule === "stable") return undefined;
  const read = (name: string) => {
    const key = rule.read(name);
    return typeof key === "string" ? key : naturalRule.read(name);
  };
  return { ...plan, list: "tags", takesNewest: false, rule: { ...naturalRule, read } };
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

function compileJavaScript(source: string): GuardedRegex {
  try {
    return new GuardedRegex(new RegExp(source));
  } catch (error) {
    throw new ParameterError("regex", messageOf(error));
  }
}

async function ruleOfKind(query: Query): Promise<Rule> {
  const { filterRule, SettingError } = await import("../versions/rules.ts");
  const replaceall = { pattern: query["replaceall-pattern"], replacement: query["replaceall-replacement"] };
  try {
    const compile = () => filterRule({ ...query, replaceall });
    if (query.kind?.startsWith("regex")) return collectable(compile);
    const rule = compile();
    const readsWholeName = query.kind === "semver" || query.kind === "time" || query.kind === "pep440";
    return readsWholeName && query.prefix ? behindPrefix(rule, query.prefix) : rule;
  } catch (error) {
    throw error instanceof SettingError ? new ParameterError(error.path.join("-"), error.message) : error;
  }
}

/** A short Go pattern can compile to many megabytes, and a service remembers a thousand queries. */
function collectable(compile: () => Rule): Rule {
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
