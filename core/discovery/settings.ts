/** The settings that every crawler takes, and how `only` and `ignore` rules match a dependency. */
import { posix } from "node:path";
import * as z from "zod";
import { secret } from "../model/fields.ts";
import { parseConstraint } from "../versions/constraint.ts";
import { lowestVersionIn } from "../versions/range.ts";
import { parseVersion } from "../versions/semver.ts";
import { type RelativeFilter, relativeFilter } from "./filter.ts";
import { matchesPath } from "./path-pattern.ts";

export type Rule = Record<string, unknown>;

export interface CommonSettings {
  rootdir?: string | undefined;
  only?: Rule[] | undefined;
  ignore?: Rule[] | undefined;
  versionfilter?: RelativeFilter | undefined;
}

/** A rule's key that maps names to version constraints. `keepsNull` makes `name:` with no value mean any version. */
export const namesWithVersions = (what: string) =>
  z
    .record(z.string(), z.string())
    .optional()
    .meta({ description: `${what}, each with a version constraint or "".`, keepsNull: true });

export const patterns = (description: string) =>
  z.array(z.string().refine(isPattern, "is not a file pattern")).optional().describe(description);

export const auths = z
  .record(
    z.string(),
    z.object({
      username: z.string().optional().describe("The user to log in as."),
      password: secret("The user's password or access token."),
      token: secret("A bearer token, instead of a username and password."),
    }),
  )
  .optional()
  .describe("Credentials, by the registry's host.");

export type Auths = z.infer<typeof auths>;

/** `ruleKeys` are the keys of this crawler's `only` and `ignore` rules, beside `path`. */
export function crawlerSettings<Own extends z.ZodRawShape>(own: Own, ruleKeys: z.ZodRawShape) {
  const path = z.string().refine(isPattern, "is not a file pattern").optional().describe("A pattern for the file.");
  const keys = ["path", ...Object.keys(ruleKeys)].join(", ");
  const rule = z.object({ path, ...ruleKeys }).refine((rule) => conditionsOf(rule).length > 0, `needs one of ${keys}`);
  const rules = (description: string) =>
    z
      .array(rule as z.ZodType<Rule>)
      .optional()
      .describe(`${description} A rule matches when all of its keys do.`);
  return z.object({
    rootdir: z.string().optional().describe("The folder to search. Default: the whole repository."),
    only: rules("Keeps only the dependencies that match one of these rules."),
    ignore: rules("Leaves out the dependencies that match one of these rules."),
    versionfilter: relativeFilter.optional(),
    ...own,
  });
}

function isPattern(pattern: string): boolean {
  try {
    matchesPath(pattern, "");
    return true;
  } catch {
    return false;
  }
}

/** A rule's keys that ask for something. As in Updatecli, an empty value is an absent one. */
export function conditionsOf(rule: Rule): [key: string, wanted: unknown][] {
  const isEmpty = (value: unknown) =>
    value === undefined || value === "" || (typeof value === "object" && Object.keys(value ?? {}).length === 0);
  return Object.entries(rule).filter(([, value]) => !isEmpty(value));
}

/** Takes the value of one key of a rule, which the crawler's schema has checked. */
export type Matcher = (wanted: unknown) => boolean;

/** For a key made with `names`: one of its entries is one of `values`. */
export function isListed(...values: string[]): Matcher {
  return (wanted) => (wanted as string[]).some((entry) => values.includes(entry));
}

/** For a key made with `names`: `value` starts with one of its entries. */
export function startsWithListed(value: string): Matcher {
  return (wanted) => (wanted as string[]).some((entry) => value.startsWith(entry));
}

/** For a key made with `namesWithVersions`: it has one of `spellings`, with a constraint that `version` meets. */
export function isNamed(spellings: string | string[], version: string): Matcher {
  return (wanted) =>
    Object.entries(wanted as Record<string, string>).some(
      ([name, constraint]) => [spellings].flat().includes(name) && meetsConstraint(version, constraint),
    );
}

/** A range counts as its lowest version. What is no version or no constraint is compared as text. */
export function meetsConstraint(version: string, constraint: string): boolean {
  if (constraint === "" || constraint === version) return true;
  const parsed = parseVersion(version) ?? parseVersion(lowestVersionIn(version) ?? "");
  try {
    return parsed !== undefined && parseConstraint(constraint).test(parsed);
  } catch {
    return false;
  }
}

/** For `path`: the pattern matches one of `paths`. */
export function hasPath(...paths: string[]): Matcher {
  return (wanted) => paths.some((path) => matchesPath(wanted as string, path));
}

/** For `matches`: the file's name, or its whole path, fits one of the patterns. */
export function isNamedLike(path: string, filePatterns: readonly string[]): boolean {
  const name = posix.basename(path);
  return filePatterns.some((pattern) => matchesPath(pattern, pattern.includes("/") ? path : name));
}
