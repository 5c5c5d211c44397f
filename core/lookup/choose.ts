import { byCreation, surelyNewest } from "../catalogs/github/releases.ts";
import type { Release } from "../catalogs/github/types.ts";
import type { ListItem, Tag } from "../model/catalog.ts";
import type { LeftOut } from "../versions/left-out.ts";
import { LeftOutCounter } from "../versions/left-out.ts";
import { naturalRule } from "../versions/natural.ts";
import { type Picked, Ranking } from "../versions/ranking.ts";
import { versionIn } from "../versions/read.ts";
import { typeOfRelease } from "../versions/release-type.ts";
import { StableSurvey } from "../versions/stable/survey.ts";
import type { Plan } from "./plan.ts";
import { inSlices, SLICE_MS } from "./slices.ts";

export type Item = ListItem | Tag | Release;

export interface Choice {
  /** The winner, then any runners-up. Empty when nothing passes. */
  best: Picked[];
  /** The winner in the list. */
  item: Item | undefined;
  leftOut: LeftOut[];
  /** What `kind=stable` gives for the same names, when that was asked for. */
  stable: string | undefined;
  /** Other names that could be the stable one. */
  rivals: string[];
  /** An older release that passes is higher than the winner, and only GitHub's latest can tell which is wanted. */
  mayBeBackport: boolean;
  /** When an item that was too new comes of age, in epoch milliseconds. */
  validUntil: number;
}

export interface ChoiceOptions {
  project: string;
  /** How many of the best to keep. */
  places: number;
  compareWithStable: boolean;
  now: number;
  /** The version that the registry calls its latest. */
  latest?: string;
}

/** A release can have a thousand files. */
const ASSET_BUDGET = { parameter: "asset", baseMs: 400, perNameMs: 5 };
const TYPE_REASONS = { release: "a full release", prerelease: "a prerelease", draft: "a draft" };

export const isRelease = (item: Item): item is Release => "draft" in item;
const isHigher = (name: string, other: string) => naturalRule.compare({ name }, { name: other }) > 0;
/** `v1.2` and `1.3` are of one series, and a monorepo's `cli-v1.2` is of another. */
const seriesOf = (name: string) => name.replace(/v?\d.*/s, "");
const isHigherInSeries = (name: string, other: string) =>
  seriesOf(name) === seriesOf(other) && isHigher(versionIn(name), versionIn(other));
const dateOf = (item: Item) => (isRelease(item) ? (item.publishedAt ?? item.createdAt) : (item.date ?? 0));

function reasonAgainst(item: Item, { query, types, minAgeMs, assetsOf }: Plan, now: number): string | undefined {
  if (query.prefix && !item.name.startsWith(query.prefix)) return "without the prefix";
  if (isRelease(item) && !types.has(typeOfRelease(item))) return TYPE_REASONS[typeOfRelease(item)];
  if (isRelease(item) && assetsOf?.(item).length === 0) return "without such a file";
  return minAgeMs > 0 && dateOf(item) + minAgeMs > now ? "too new" : undefined;
}

/** Rules take names oldest first, except that the Action sorts them as GitHub lists them. */
function inOrder(items: readonly Item[], { list, query, takesNewest, ordersByDate }: Plan): readonly Item[] {
  if (list === "tags" || !(query.kind || takesNewest)) return items;
  const reversed = items.toReversed();
  if (!ordersByDate) return reversed;
  return reversed.sort((a, b) => (isRelease(a) && isRelease(b) ? byCreation(a, b) : 0));
}

/** The names that pass every filter, in the order that rules take them. */
async function passingNames(
  items: readonly Item[],
  plan: Plan,
  { now, latest }: ChoiceOptions,
  leftOut: LeftOutCounter,
) {
  let validUntil = Infinity;
  let isLatestTooNew = false;
  let names: string[] = [];
  const filterItem = (item: Item) => {
    const reason = reasonAgainst(item, plan, now);
    if (!reason) names.push(item.name);
    else leftOut.add(item.name, reason);
    if (reason !== "too new") return;
    validUntil = Math.min(validUntil, dateOf(item) + plan.minAgeMs);
    isLatestTooNew ||= item.name === latest;
  };
  await inSlices(inOrder(items, plan), filterItem, plan.assetsOf && ASSET_BUDGET);
  if (plan.regex) {
    const matches = await plan.regex.testAll(names);
    names = names.filter((name, index) => matches[index] || leftOut.add(name, "not matching the regex"));
  }
  if (plan.exclude) {
    const matches = await plan.exclude.testAll(names);
    names = names.filter((name, index) => !matches[index] || leftOut.add(name, "excluded"));
  }
  // Waiting for the latest must not lead past it, to a version that the registry has not promoted.
  if (latest && isLatestTooNew && plan.prefersLatest && !plan.regex && !plan.exclude) {
    names = names.filter((name) => isHigher(latest, name) || leftOut.add(name, "above the registry's latest"));
  }
  if (plan.markedLatest) names = withoutBackports(names, plan.markedLatest, leftOut);
  return { names, validUntil };
}

/** A backport is lower than an older release. One above GitHub's latest does not count: it may be a stray. */
function withoutBackports(oldestFirst: string[], markedLatest: string, leftOut: LeftOutCounter): string[] {
  let highest: string | undefined;
  return oldestFirst.filter((name) => {
    if (seriesOf(name) !== seriesOf(markedLatest) || isHigherInSeries(name, markedLatest)) return true;
    if (highest && isHigherInSeries(highest, name)) return leftOut.add(name, "a backport");
    highest = name;
    return true;
  });
}

export async function choose(items: readonly Item[], plan: Plan, options: ChoiceOptions): Promise<Choice> {
  const { project, places, now, latest = "" } = options;
  const leftOut = new LeftOutCounter();
  const { names, validUntil } = await passingNames(items, plan, options, leftOut);

  const survey = new StableSurvey({ project, now });
  if (plan.rule === "stable" || options.compareWithStable) {
    const flagged = new Set(items.filter((item) => isRelease(item) && item.prerelease).map(({ name }) => name));
    await inSlices(names, (name) => (plan.rule === "stable" || !flagged.has(name)) && survey.add(name));
  }
  const stable = survey.finish();
  const rule = plan.rule === "stable" ? stable.rule : plan.rule;
  const latestWins =
    plan.prefersLatest && names.includes(latest) && (plan.rule === "stable" || typeof rule.read(latest) !== "string");

  // Tags come from git or from REST, in different orders, and the answer must not depend on which.
  const isUnordered = plan.list === "tags" || plan.list.endsWith("versions");
  const ranking = new Ranking(isUnordered ? { ...rule, ties: "name" } : rule, places, leftOut);
  await inSlices(names, (name) => (latestWins && name === latest) || ranking.offer(name), plan.budget);
  const named = latestWins ? [{ name: latest, version: naturalRule.version(latest, { name: latest }) }] : [];
  const best = [...named, ...ranking.best()].slice(0, places);
  const item = items.find((found) => found.name === best[0]?.name && !reasonAgainst(found, plan, now));
  const mayBeBackport = plan.avoidsBackports && names.some((name) => isHigherInSeries(name, item?.name ?? name));
  return {
    best,
    item,
    leftOut: leftOut.groups(),
    stable: stable.winner,
    rivals: stable.rivals,
    mayBeBackport,
    validUntil,
  };
}

/** Whether the pages so far hold the newest name that passes. It cannot wait, so when time runs out it guesses yes. */
export function mayHoldAnswer(items: readonly Item[], plan: Plan, now: number): boolean {
  const { rule, regex, exclude } = plan;
  const end = performance.now() + SLICE_MS;
  const isLate = () => performance.now() > end;
  const settled = plan.ordersByDate ? surelyNewest(items.filter(isRelease)) : items;
  const names = settled.filter((item) => isLate() || !reasonAgainst(item, plan, now)).map(({ name }) => name);
  const matching = regex ? regex.filterQuickly(names) : names;
  const excluded = new Set(exclude?.filterQuickly(names));
  const passes = (name: string) => !excluded.has(name) && (rule === "stable" || typeof rule.read(name) !== "string");
  return matching?.some((name) => passes(name) || isLate()) ?? true;
}
