/** What the git kinds share: where the repository is, and choosing, checking and creating a ref. */
import * as z from "zod";
import { BumplineError, hasFault, invalid } from "../../base/errors.ts";
import { isRefName } from "../../clients/git/ref-name.ts";
import { ifFound } from "../../clients/http/reply.ts";
import { secret, text } from "../../model/fields.ts";
import type { GitPlace, GitRef, GitView, RefChange, RefType } from "../../model/git.ts";
import type {
  ConditionOutcome,
  InputContext,
  SourceOutcome,
  SpecProblem,
  StepContext,
  TargetOutcome,
  Usage,
} from "../../model/kind.ts";
import { type Age, age, withinAge } from "../../versions/age.ts";
import { outputOf, pickVersion, type VersionFilter, versionFilter } from "../../versions/filter.ts";
import { problemIf } from "../fields.ts";
import { hasAge } from "../remote/fields.ts";

export const placeFields = {
  url: text("A remote repository. Default: `path`, else the step's scm, else the current folder."),
  path: text("A local repository."),
  username: text("The user name for http(s)."),
  password: secret("The password or token for http(s)."),
  depth: z
    .int()
    .nonnegative()
    .optional()
    .describe("No effect: only what the step needs is fetched, and no ref is missed."),
};

export function placeOf({ url, path, username, password }: GitPlace): GitPlace {
  return { url, path, username, password };
}

export const refFields = {
  ...placeFields,
  versionfilter: versionFilter.optional().describe("Which one a source takes. Default: that of the newest commit."),
  age: age.optional(),
  key: z
    .enum(["name", "hash", ""])
    .optional()
    .describe("Whether a source gives the name or the commit. Default: name."),
  sourcebranch: text("The branch that a target starts from. Needed when there is no scm."),
};

type RefSpec = GitPlace & { versionfilter?: VersionFilter; age?: Age; key?: string; sourcebranch?: string };

/** These filters take the newest match, so they need the commits' dates, which cost a fetch. */
export function needsDates(filter: VersionFilter | undefined): boolean {
  return ["", "latest", "regex", "regexp"].includes(filter?.kind ?? "");
}

export function checkSourceBranch({ url, path, sourcebranch }: RefSpec, { role, hasScm }: Usage): SpecProblem[] {
  const usesScm = hasScm && !url && !path;
  return problemIf(
    role === "target" && !usesScm && !sourcebranch,
    "sourcebranch",
    "is needed unless the repository is the scm's",
  );
}

export async function pickFrom(refs: GitRef[], type: RefType, view: GitView, filter: VersionFilter | undefined) {
  if (refs.length === 0) throw new BumplineError("not-found", `${view.name} has no ${type}`);
  const project = view.name
    .replace(/\.git$/, "")
    .split(/[/:]/)
    .at(-1);
  const names = refs.map(({ name }) => name);
  const picked = await pickVersion(names, filter, { project }).catch((error) => {
    throw hasFault(error, "not-found") ? new BumplineError("not-found", `${view.name}: ${error.message}`) : error;
  });
  return { ...(refs[names.indexOf(picked.name)] as GitRef), output: outputOf(picked, filter) };
}

export async function pickRef(type: RefType, view: GitView, filter: VersionFilter | undefined) {
  const byDate = async () => pickFrom(await view.datedRefs(type), type, view, filter);
  if (needsDates(filter)) return byDate();
  const refs = await view.refs(type);
  const [one, other] = await Promise.all([
    pickFrom(refs, type, view, filter),
    pickFrom(refs.toReversed(), type, view, filter),
  ]);
  // Dates only settle a tie, as between `v1.0` and `1.0.0`; where there is no git to fetch them, names do.
  return one.name === other.name
    ? one
    : byDate().catch((error) => (hasFault(error, "invalid") ? one : Promise.reject(error)));
}

/** A ref is as old as its commit. */
export async function refSource(type: RefType, spec: RefSpec, context: StepContext): Promise<SourceOutcome> {
  const view = await context.git(placeOf(spec));
  const outcomeOf = ({ sha, output }: GitRef & { output: string }) => ({ value: spec.key === "hash" ? sha : output });
  if (!hasAge(spec.age)) return outcomeOf(await pickRef(type, view, spec.versionfilter));
  const refs = await view.datedRefs(type);
  const best = await pickFrom(refs, type, view, spec.versionfilter);
  const eligible = refs.filter(({ date = Number.NaN }) => withinAge(date, spec.age, context.now()));
  const picked = await ifFound(pickFrom(eligible, type, view, spec.versionfilter));
  return picked
    ? { ...outcomeOf(picked), ...(picked.name !== best.name && { passedOver: best.name }) }
    : { heldBack: `no ${type} of ${view.name} is within the age limits; ${best.name} is held back` };
}

export async function hasRef(type: RefType, name: string, view: GitView): Promise<ConditionOutcome> {
  const met = (await view.refs(type)).some((ref) => ref.name === name);
  return { met, message: `${view.name} has ${met ? "the" : "no"} ${type} ${name}` };
}

export async function ensureRef(ref: RefChange, spec: RefSpec, context: InputContext): Promise<TargetOutcome> {
  if (!isRefName(ref.name)) throw invalid(`git allows no ${ref.type} named "${ref.name}"`);
  const { met, message } = await hasRef(ref.type, ref.name, await context.git(placeOf(spec)));
  if (met) return { message };
  if (spec.url && !spec.sourcebranch && !context.dryRun)
    throw invalid(`sourcebranch is needed to create ${ref.name} at url`);
  const place = spec.url || spec.path ? placeOf(spec) : undefined;
  return {
    message: `creates the ${ref.type} ${ref.name}`,
    refs: [{ ...ref, from: spec.sourcebranch || undefined, place }],
  };
}
