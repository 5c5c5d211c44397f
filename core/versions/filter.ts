import * as z from "zod";
import { BumplineError } from "../base/errors.ts";
import { KINDS } from "./kinds.ts";
import { describeLeftOut } from "./left-out.ts";
import { type Picked, Ranking } from "./ranking.ts";
import { filterRule, SettingError, stableScope } from "./rules.ts";
import { describeDoubt } from "./stable/rivals.ts";
import type { StableOptions } from "./stable/survey.ts";

const text = (description: string) => z.string().optional().describe(description);

export const versionFilter = z
  .object({
    kind: z
      .enum([...KINDS, "regexp", ""], { error: `must be one of ${KINDS.join(", ")}` })
      .optional()
      .describe("How the version is chosen. Default: latest, the newest in the list."),
    pattern: text("By kind: a version constraint, a regular expression, a Go time layout or an exact name."),
    strict: z.boolean().optional().describe("For the semver kinds: takes only three numbers with no v in front."),
    regex: text("For regex/semver and regex/time: its first group is the version. For stable: the names to consider."),
    replaceall: z
      .object({ pattern: text("A regular expression."), replacement: text("May hold $1, $2…") })
      .optional()
      .describe("For the regex kinds: rewrites each name before it is matched."),
    output: z.enum(["tag", "version"]).optional().describe("Gives the whole name, or only the version in it."),
  })
  .superRefine((filter, context) => {
    try {
      filterRule(filter);
      if (filter.kind === "stable") stableScope(filter);
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      context.addIssue({ code: "custom", path: error.path, message: error.message });
    }
  })
  .describe("Chooses one version from a list.");

export type VersionFilter = z.infer<typeof versionFilter>;

interface PickOptions extends StableOptions {
  /** Told when `stable` is in doubt. */
  warn?(message: string): void;
}

/** Chooses from names listed oldest first. Give `project`, the repository's name, when it is known: `stable` uses it. */
export async function pickVersion(
  names: readonly string[],
  filter: VersionFilter = {},
  options: PickOptions = {},
): Promise<Picked> {
  if (names.length === 0) throw new BumplineError("not-found", "there are no versions to choose from");
  const ranking = new Ranking(
    filter.kind === "stable" ? await scopedStable(names, filter, options) : filterRule(filter),
  );
  for (const name of names) ranking.offer(name);
  const [winner] = ranking.best();
  if (winner) return winner;
  const tried = `${filter.kind || "latest"} filter${filter.pattern ? ` "${filter.pattern}"` : ""}`;
  throw new BumplineError("not-found", `no version passes the ${tried}: ${describeLeftOut(ranking.leftOut.groups())}`);
}

/** What a source gives: the whole name, unless the filter asks for the version. */
export function outputOf({ name, version }: Picked, filter: VersionFilter | undefined): string {
  return filter?.output === "version" ? version : name;
}

async function scopedStable(names: readonly string[], filter: VersionFilter, options: PickOptions) {
  const { StableSurvey } = await import("./stable/survey.ts");
  const survey = new StableSurvey(options);
  const inScope = new Set(names.filter(stableScope(filter)));
  for (const name of inScope) survey.add(name);
  const { winner = "", rivals, rule } = survey.finish();
  if (rivals.length > 0) options.warn?.(`${describeDoubt(winner, rivals)}; narrow the names with the filter's regex`);
  return { ...rule, read: (name: string) => (inScope.has(name) ? rule.read(name) : `not matching "${filter.regex}"`) };
}
