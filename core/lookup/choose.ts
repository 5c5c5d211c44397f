import type { Release } from "../catalogs/github/types.ts";
import type { Tag } from "../model/catalog.ts";
import { type LeftOut, LeftOutCounter } from "../versions/left-out.ts";
import { type Picked, Ranking } from "../versions/ranking.ts";
import { typeOfRelease } from "../versions/release-type.ts";
import { StableSurvey } from "../versions/stable/survey.ts";
import type { Plan } from "./plan.ts";
import { inSlices, SLICE_MS } from "./slices.ts";

export type Item = Tag | Release;

export interface Choice {
  /** The winner, then any runners-up. Empty when nothing passes. */
  best: Picked[];
  /** The winner in the list. */
  item: Item | undefined;
  leftOut: LeftOut[];
  /** What `kind=stable` gives for the same names, when that was asked for. */
  stable: string | undefined;
  /** When an item that was too new comes of age, in epoch milliseconds. */
  validUntil: number;
}

export interface ChoiceOptions {
  project: string;
  /** How many of the best to keep. */
  places: number;
  compareWithStable: boolean;
  now: number;
}

const TYPE_REASONS = { release: "a full release", prerelease: "a prerelease", draft: "a draft" };

export const isRelease = (item: Item): item is Release => "draft" in item;
const dateOf = (item: Item) => (isRelease(item) ? (item.publishedAt ?? item.createdAt) : (item.date ?? 0));

function reasonAgainst(item: Item, { query, types, minAgeMs }: Plan, now: number): string | undefined {
  if (query.prefix && !item.name.startsWith(query.prefix)) return "without the prefix";
  if (isRelease(item) && !types.has(typeOfRelease(item))) return TYPE_REASONS[typeOfRelease(item)];
  return minAgeMs > 0 && dateOf(item) + minAgeMs > now ? "too new" : undefined;
}

/** Rules take names oldest first, except that the Action sorts them as GitHub lists them. */
function inOrder(items: readonly Item[], { list, query, takesNewest }: Plan): readonly Item[] {
  if (list === "tags" || !(query.kind || takesNewest)) return items;
  const reversed = items.toReversed();
  if (!query.kind || list !== "releases") return reversed;
  return reversed.sort((a, b) => (isRelease(a) && isRelease(b) ? a.createdAt - b.createdAt : 0));
}

export async function choose(items: readonly Item[], plan: Plan, options: ChoiceOptions): Promise<Choice> {
  const { project, places, now } = options;
  const leftOut = new LeftOutCounter();
  let validUntil = Infinity;
  let names: string[] = [];
  await inSlices(inOrder(items, plan), (item) => {
    const reason = reasonAgainst(item, plan, now);
    if (!reason) names.push(item.name);
    else leftOut.add(item.name, reason);
    if (reason === "too new") validUntil = Math.min(validUntil, dateOf(item) + plan.minAgeMs);
  });
  if (plan.regex) {
    const matches = await plan.regex.testAll(names);
    names = names.filter((name, index) => matches[index] || leftOut.add(name, "not matching the regex"));
  }

  const survey = new StableSurvey({ project, now });
  if (plan.rule === "stable" || options.compareWithStable) {
    const flagged = new Set(items.filter((item) => isRelease(item) && item.prerelease).map(({ name }) => name));
    await inSlices(names, (name) => (plan.rule === "stable" || !flagged.has(name)) && survey.add(name));
  }
  const stable = survey.finish();
  const rule = plan.rule === "stable" ? stable.rule : plan.rule;

  // Tags come from git or from REST, in different orders, and the answer must not depend on which.
  const ranking = new Ranking(plan.list === "tags" ? { ...rule, ties: "name" } : rule, places, leftOut);
  await inSlices(names, (name) => ranking.offer(name), plan.budget);
  const best = ranking.best();
  const item = items.find((found) => found.name === best[0]?.name && !reasonAgainst(found, plan, now));
  return { best, item, leftOut: leftOut.groups(), stable: stable.winner, validUntil };
}

/** Whether the pages so far hold a name that passes. It cannot wait, so when time runs out it guesses yes. */
export function mayHoldAnswer(items: readonly Item[], plan: Plan, now: number): boolean {
  const { rule, regex } = plan;
  const names = items.filter((item) => !reasonAgainst(item, plan, now)).map(({ name }) => name);
  const matching = regex ? regex.filterQuickly(names) : names;
  const end = performance.now() + SLICE_MS;
  const passes = (name: string) => rule === "stable" || typeof rule.read(name) !== "string";
  return matching?.some((name) => passes(name) || performance.now() > end) ?? true;
}
