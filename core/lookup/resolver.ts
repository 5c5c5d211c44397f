import { LATE, within } from "../base/deadline.ts";
import type { List, Tag } from "../model/catalog.ts";
import { describeDoubt } from "../versions/stable/rivals.ts";
import type { Answer } from "./answer.ts";
import { type Choice, choose, type Item, isRelease, mayHoldAnswer } from "./choose.ts";
import { perObject } from "./memo.ts";
import { chooseByAge } from "./min-age.ts";
import { NoMatchError } from "./no-match.ts";
import { ParameterError } from "./parameters.ts";
import { type Plan, planFor, withoutDates } from "./plan.ts";
import type { Query } from "./query.ts";
import type { Source } from "./source.ts";
import { preferringDates } from "./source.ts";

/** What to work out beyond the tag. Each costs time, and a release's `sha` costs a request. */
export interface Extras {
  sha?: boolean;
  hint?: boolean;
  explain?: boolean;
}

/** Asks one query of one repository or package. For as long as the lists are unchanged, it gives the very same `Answer`. */
export type Resolver = (source: Source) => Promise<Answer>;

const RUNNERS_UP = 10;
/** How long a release that is already chosen waits for its commit. */
const SHA_WAIT_MS = 3000;
const NO_DATES = "Tag dates need a token or a local clone, so this is the greatest tag that passes, not the newest.";
const CAPPED = "GitHub lists only the newest releases of this repository; older ones were not considered.";

interface Outcome extends Choice {
  failure?: NoMatchError;
  last?: { answer: Answer; fetchedAt: number };
}

export async function resolveLatest(source: Source, query: Query, extras: Extras = { sha: true, hint: true }) {
  return (await createResolver(query, extras, source.isPackage))(source);
}

/** Refuses a bad query before any request is made. */
export async function createResolver(query: Query, extras: Extras, isPackage = false): Promise<Resolver> {
  const plan = await planFor(query, isPackage);
  const ask = resolverOf(plan, extras);
  const fallback = withoutDates(plan);
  return fallback ? preferringDates(ask, resolverOf(fallback, extras, NO_DATES)) : ask;
}

function resolverOf(plan: Plan, extras: Extras, caveat?: string): Resolver {
  const outcomes = new WeakMap<readonly Item[], Promise<Outcome>>();
  const enough = plan.takesNewest
    ? perObject((items: readonly Item[]) => mayHoldAnswer(items, plan, Date.now()))
    : undefined;
  const shaOf = perObject((outcome: Outcome) =>
    perObject((tags: readonly Tag[]) => tags.find(({ name }) => name === outcome.item?.name)?.sha),
  );
  const needsTags = extras.sha && plan.list.includes("release");
  const withMarkedLatest = perObject(([marked]: readonly Item[]) =>
    resolverOf({ ...plan, avoidsBackports: false, markedLatest: marked?.name }, extras),
  );

  function decide({ items, complete, latest }: List<Item>, source: Source): Promise<Outcome> {
    const places = extras.explain ? 1 + RUNNERS_UP : 1;
    // A comparison with part of a list would mislead.
    const compareWithStable = Boolean(extras.hint) && !plan.query.kind && complete;
    const options = { project: source.project, places, compareWithStable, latest, now: Date.now() };
    const outcome =
      plan.list === "dated-versions" ? chooseByAge(items, plan, options, source) : choose(items, plan, options);
    // A failed request for a date says nothing about the list.
    outcome.catch((error) => error instanceof ParameterError || outcomes.delete(items));
    outcomes.set(items, outcome);
    return outcome;
  }

  async function outcomeOf(list: List<Item>, source: Source): Promise<Outcome> {
    const known = await (outcomes.get(list.items) ?? decide(list, source));
    return known.validUntil > Date.now() ? known : decide(list, source);
  }

  return async (source) => {
    const tags = needsTags ? source.read("tags").catch(withoutTags) : undefined;
    let list: List<Item> = await source.read(plan.list, enough);
    let outcome = await outcomeOf(list, source);
    if (!outcome.item && !list.complete && enough?.(list.items)) {
      // `enough` says yes when it runs out of time, so the answer may be on a later page.
      list = await source.read(plan.list);
      outcome = await outcomeOf(list, source);
    }
    const { item, best, leftOut, last } = outcome;
    const [winner] = best;
    if (!item || !winner) {
      outcome.failure ??= new NoMatchError(source.label, plan, leftOut);
      throw outcome.failure;
    }
    if (outcome.mayBeBackport) return withMarkedLatest((await source.read("latest-release")).items)(source);

    const found = tags && (await within(SHA_WAIT_MS, tags));
    const tagList = found === LATE ? undefined : found;
    const sha = ("sha" in item ? item.sha : tagList && shaOf(outcome)(tagList.items)) ?? null;
    if (last?.fetchedAt === list.fetchedAt && last.answer.stale === list.stale && last.answer.sha === sha) {
      return last.answer;
    }
    const isCapped = !list.complete && !plan.takesNewest;
    const hint = stableHint(outcome, plan) ?? caveat;
    const runnersUp = best.slice(1).map(({ name, version }) => ({ tag: name, version }));
    const answer: Answer = {
      repository: source.label,
      tag: winner.name,
      version: winner.version,
      sha,
      fetchedAt: new Date(list.fetchedAt).toISOString(),
      stale: list.stale,
      ...((hint || isCapped) && { hint: hint ?? CAPPED }),
      ...(isRelease(item) && { prerelease: item.prerelease }),
      ...(isRelease(item) && plan.assetsOf && { assets: plan.assetsOf(item) }),
      ...(extras.explain && { explanation: { runnersUp, leftOut } }),
    };
    outcome.last = { answer, fetchedAt: list.fetchedAt };
    return answer;
  };
}

/** Says when `stable` is in doubt, or would give another answer than the default order did. */
function stableHint({ best: [winner], stable, rivals }: Choice, { query, rule }: Plan): string | undefined {
  if (stable === undefined) return undefined;
  const doubt =
    rivals.length > 0 ? describeDoubt(stable, rivals).replace(/^./, (first) => first.toUpperCase()) : undefined;
  if (stable === winner?.name) return rule === "stable" && doubt ? `${doubt}.` : undefined;
  if (query.kind) return undefined;
  return doubt
    ? `${doubt}. kind=stable gives ${stable}.`
    : `The latest stable release looks like ${stable}; kind=stable gives that one.`;
}

/** A release is still an answer without its commit, and the read of the releases reports any fault that they share. */
function withoutTags(): undefined {
  return undefined;
}
