import pLimit from "p-limit";
import { BumplineError, hasFault, notFound } from "../../base/errors.ts";
import { ifFound } from "../../clients/http/reply.ts";
import type { Catalog, ListItem } from "../../model/catalog.ts";
import type { ConditionOutcome, SourceOutcome, StepContext } from "../../model/kind.ts";
import { type Age, withinAge } from "../../versions/age.ts";
import { outputOf, pickVersion, type VersionFilter } from "../../versions/filter.ts";
import { compareBuilds, parseVersion } from "../../versions/semver.ts";
import { hasAge } from "./fields.ts";

/** A date can cost a request, so the best few versions are dated in turn before the rest are dated together. */
const DATED_IN_TURN = 8;
const DATED_AT_ONCE = 16;

/** The versions that a step chooses from. */
export interface Candidates {
  /** The thing's name, for messages and for the `stable` filter. */
  name: string;
  /** Oldest first, by the kind's own rule. */
  versions: readonly string[];
  /** The version that the service itself calls the latest. */
  latest?: string;
  /** When a version was published, in epoch milliseconds. Asked only when `age` is set. */
  dateOf?(version: string): Promise<number | undefined> | number | undefined;
}

export async function readCandidates(name: string, catalog: Catalog, context: StepContext): Promise<Candidates> {
  const { items, latest } = await context.readList(catalog);
  return { ...candidatesOf(name, items, catalog.dateOf), latest };
}

export function candidatesOf(name: string, items: readonly ListItem[], askDate?: Catalog["dateOf"]): Candidates {
  const dates = new Map(items.map((item) => [item.name, item.date]));
  return {
    name,
    versions: items.map((item) => item.name),
    dateOf: (version) => dates.get(version) ?? askDate?.(version),
  };
}

/** The same versions under other names. `originals` maps each new name to the one that it replaces. */
export function renamed({ name, dateOf }: Candidates, originals: Map<string, string>): Candidates {
  return { name, versions: [...originals.keys()], dateOf: (version) => dateOf?.(originals.get(version) ?? version) };
}

interface Choice {
  versionfilter?: VersionFilter;
  age?: Age;
}

/** The version that a source gives. */
export async function choose(candidates: Candidates, choice: Choice, context: StepContext): Promise<SourceOutcome> {
  const { versionfilter, age } = choice;
  const pick = (names: readonly string[]) =>
    pickVersion(names, versionfilter, { project: candidates.name.split(/[/:]/).at(-1), warn: context.warn });
  const best = await pick(candidates.versions).catch((error) => {
    throw hasFault(error, "not-found") ? notFound(`${candidates.name}: ${error.message}`) : error;
  });
  if (!hasAge(age)) return { value: outputOf(best, versionfilter) };

  let left = candidates.versions;
  let picked: typeof best | undefined = best;
  for (let turn = 1; picked; turn++) {
    const { name } = picked;
    if (await isOfAge(candidates, name, age, context)) {
      return { value: outputOf(picked, versionfilter), ...(name !== best.name && { passedOver: best.name }) };
    }
    left = left.filter((version) => version !== name);
    if (turn === DATED_IN_TURN) left = await withoutExcluded({ ...candidates, versions: left }, age, context.now());
    picked = await ifFound(pick(left));
  }
  return { heldBack: `no version of ${candidates.name} is within the age limits; ${best.name} is held back` };
}

/** Whether the candidates have exactly this version, within `age`. */
export async function offers(
  candidates: Candidates,
  version: string,
  age: Age | undefined,
  context: StepContext,
): Promise<ConditionOutcome> {
  const subject = `${candidates.name} ${version}`;
  if (!candidates.versions.includes(version)) return { met: false, message: `${subject} does not exist` };
  const met = !hasAge(age) || (await isOfAge(candidates, version, age, context));
  return { met, message: `${subject} ${met ? "exists" : "is outside the age limits"}` };
}

async function isOfAge(candidates: Candidates, version: string, age: Age, context: StepContext): Promise<boolean> {
  const date = await candidates.dateOf?.(version);
  if (date) return withinAge(date, age, context.now());
  throw new BumplineError("bad-reply", `age cannot be applied: ${candidates.name} ${version} has no release date`);
}

/** Drops the versions that `age` excludes. Those without a date stay, so that they are an error if they would win. */
async function withoutExcluded(candidates: Candidates, age: Age, now: number): Promise<string[]> {
  const limit = pLimit(DATED_AT_ONCE);
  const dates = await limit
    .map(candidates.versions, (version) => candidates.dateOf?.(version))
    .finally(limit.clearQueue);
  return candidates.versions.filter((_, index) => !dates[index] || withinAge(dates[index], age, now));
}

export function asksForLatest(filter: VersionFilter | undefined): boolean {
  return !filter?.kind || filter.kind === "latest";
}

/**
 * For services that name their latest version: that one, or, when `age` holds it back, one listed before it.
 * `isStable` keeps prereleases from standing in for it.
 */
export function chooseNamed(
  candidates: Candidates,
  latest: string,
  { versionfilter, age }: Choice,
  isStable: (version: string) => boolean,
  context: StepContext,
): Promise<SourceOutcome> {
  const pattern = versionfilter?.pattern;
  if (pattern && pattern !== "latest") context.warn(`versionfilter.pattern "${pattern}" has no effect without a kind`);
  const at = candidates.versions.indexOf(latest);
  const earlier = candidates.versions.slice(0, Math.max(at, 0)).filter((name) => isStable(name) || !isStable(latest));
  return choose({ ...candidates, versions: [...earlier, latest] }, { age }, context);
}

/** For services whose versions are all semver. */
export function isRelease(version: string): boolean {
  return !/^[^+]*-/.test(version);
}

/** For kinds whose default is `semver`. */
export function semverByDefault(filter: VersionFilter | undefined): VersionFilter {
  return filter?.kind ? filter : { ...filter, kind: "semver" };
}

/** Lowest first. Names that are no version come before all others. */
export function inVersionOrder(names: readonly string[]): string[] {
  return names
    .map((name) => ({ name, version: parseVersion(name) }))
    .sort(({ version: a }, { version: b }) => (a && b ? compareBuilds(a, b) : Number(!!a) - Number(!!b)))
    .map(({ name }) => name);
}
