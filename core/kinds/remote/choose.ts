import { BumplineError, hasFault } from "../../base/errors.ts";
import { ifFound, notFound } from "../../clients/http/reply.ts";
import type { ConditionOutcome, SourceOutcome, StepContext } from "../../model/kind.ts";
import { type Age, withinAge } from "../../versions/age.ts";
import { outputOf, pickVersion, type VersionFilter } from "../../versions/filter.ts";
import { compareVersions, parseVersion } from "../../versions/semver.ts";
import { hasAge } from "./fields.ts";

/** A date can cost a request, so the best few versions are dated in turn before the rest are dated together. */
const DATED_IN_TURN = 8;
const DATED_AT_ONCE = 16;

/** The versions that a service has of one thing. */
export interface Catalog {
  /** The thing's name, for messages and for the `stable` filter. */
  name: string;
  /** Oldest first, by the kind's own rule. */
  versions: readonly string[];
  /** When a version was published, as the service writes it. Asked only when `age` is set. */
  dateOf?(version: string): Promise<string | null | undefined> | string | null | undefined;
}

interface Choice {
  versionfilter?: VersionFilter;
  age?: Age;
}

/** The version that a source gives. */
export async function choose(catalog: Catalog, choice: Choice, context: StepContext): Promise<SourceOutcome> {
  const { versionfilter, age } = choice;
  const pick = (names: readonly string[]) =>
    pickVersion(names, versionfilter, { project: catalog.name.split(/[/:]/).at(-1) });
  const best = await pick(catalog.versions).catch((error) => {
    throw hasFault(error, "not-found") ? notFound(`${catalog.name}: ${error.message}`) : error;
  });
  if (!hasAge(age)) return { value: outputOf(best, versionfilter) };

  let left = catalog.versions;
  let picked: typeof best | undefined = best;
  for (let turn = 1; picked; turn++) {
    const { name } = picked;
    if (await isOfAge(catalog, name, age, context)) {
      if (name !== best.name) context.log(`${best.name} is outside the age limits`);
      return { value: outputOf(picked, versionfilter) };
    }
    left = left.filter((version) => version !== name);
    if (turn === DATED_IN_TURN) left = await withoutExcluded({ ...catalog, versions: left }, age, context.now());
    picked = await ifFound(pick(left));
  }
  return { heldBack: `no version of ${catalog.name} is within the age limits; ${best.name} is held back` };
}

/** Whether the catalog has exactly this version, within `age`. */
export async function offers(
  catalog: Catalog,
  version: string,
  age: Age | undefined,
  context: StepContext,
): Promise<ConditionOutcome> {
  const subject = `${catalog.name} ${version}`;
  if (!catalog.versions.includes(version)) return { met: false, message: `${subject} does not exist` };
  const met = !hasAge(age) || (await isOfAge(catalog, version, age, context));
  return { met, message: `${subject} ${met ? "exists" : "is outside the age limits"}` };
}

async function timeOf(catalog: Catalog, version: string): Promise<number> {
  const time = Date.parse((await catalog.dateOf?.(version)) ?? "");
  // Helm and Go write a date that they lack as the year 1, and reproducible builds as 1970.
  return time > 0 ? time : Number.NaN;
}

async function isOfAge(catalog: Catalog, version: string, age: Age, context: StepContext): Promise<boolean> {
  const time = await timeOf(catalog, version);
  if (!Number.isNaN(time)) return withinAge(time, age, context.now());
  throw new BumplineError("bad-reply", `age cannot be applied: ${catalog.name} ${version} has no release date`);
}

/** Versions without a date stay, so that they are an error if they would win. */
async function withoutExcluded(catalog: Catalog, age: Age, now: number): Promise<string[]> {
  const kept: string[] = [];
  for (let at = 0; at < catalog.versions.length; at += DATED_AT_ONCE) {
    const batch = catalog.versions.slice(at, at + DATED_AT_ONCE);
    const times = await Promise.all(batch.map((version) => timeOf(catalog, version)));
    const stays = times.map((time) => Number.isNaN(time) || withinAge(time, age, now));
    kept.push(...batch.filter((_, index) => stays[index]));
  }
  return kept;
}

export function asksForLatest(filter: VersionFilter | undefined): boolean {
  return !filter?.kind || filter.kind === "latest";
}

/**
 * For services that name their latest version: that one, or, when `age` holds it back, one listed before it.
 * `isStable` keeps prereleases from standing in for it.
 */
export function chooseNamed(
  catalog: Catalog,
  latest: string,
  { versionfilter, age }: Choice,
  isStable: (version: string) => boolean,
  context: StepContext,
): Promise<SourceOutcome> {
  const pattern = versionfilter?.pattern;
  if (pattern && pattern !== "latest") context.warn(`versionfilter.pattern "${pattern}" has no effect without a kind`);
  const at = catalog.versions.indexOf(latest);
  const earlier = catalog.versions.slice(0, Math.max(at, 0)).filter((name) => isStable(name) || !isStable(latest));
  return choose({ ...catalog, versions: [...earlier, latest] }, { age }, context);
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
    .sort(({ version: a }, { version: b }) => (a && b ? compareVersions(a, b) : Number(!!a) - Number(!!b)))
    .map(({ name }) => name);
}
