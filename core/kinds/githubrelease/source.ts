import { BumplineError } from "../../base/errors.ts";
import type { Asset, Release } from "../../catalogs/github/types.ts";
import { ifFound } from "../../clients/http/reply.ts";
import type { Tag } from "../../model/catalog.ts";
import type { SourceOutcome, StepContext } from "../../model/kind.ts";
import { withinAge } from "../../versions/age.ts";
import { outputOf, pickVersion } from "../../versions/filter.ts";
import type { Picked } from "../../versions/ranking.ts";
import { hasAge } from "../remote/fields.ts";
import { openLists, type RepositoryLists } from "./lists.ts";
import { keyOf, mayUseTags, noRelease, type Spec, sha256Of } from "./spec.ts";

type Item = Release | Tag;
type Choice = (Picked & { item: Item; passedOver?: string }) | { heldBack: string };

/** Filters that take the newest match, and so need not see older pages once one has matched. */
const BY_ORDER = new Set([undefined, "", "latest", "regex", "regexp"]);

/** A release counts from when people could first see it. */
function dateOf(item: Item): number | undefined {
  return "createdAt" in item ? (item.publishedAt ?? item.createdAt) : item.date;
}

export function isOfAge(item: Item, { age }: Spec, now: number): boolean {
  const date = dateOf(item);
  return date === undefined ? !hasAge(age) : withinAge(date, age, now);
}

export async function source(spec: Spec, context: StepContext): Promise<SourceOutcome> {
  const lists = openLists(spec, context);
  const choice = await fromReleases(spec, context, lists);
  if ("heldBack" in choice) return choice;
  const origin = { serverUrl: lists.serverUrl, owner: spec.owner, repo: spec.repository, tag: choice.name };
  return { value: await keyedValue(choice, spec, context, lists), origin, passedOver: choice.passedOver };
}

async function fromReleases(spec: Spec, context: StepContext, lists: RepositoryLists): Promise<Choice> {
  if (BY_ORDER.has(spec.versionfilter?.kind)) {
    const recent = await tryToChoose(await lists.recentReleases(), spec, context);
    if (recent) return recent;
  }
  const releases = await lists.releases();
  if (releases.length > 0) return choose(releases, spec, context);
  if (mayUseTags(spec)) return fromTags(spec, context, lists);
  throw noRelease(spec);
}

async function fromTags(spec: Spec, context: StepContext, lists: RepositoryLists): Promise<Choice> {
  lists.requireToken();
  context.warn(`${lists.fullName} has no release, so its tags are used`);
  if (BY_ORDER.has(spec.versionfilter?.kind)) {
    const recent = await tryToChoose(await lists.datedTags("first page"), spec, context);
    if (recent) return recent;
  } else if (!hasAge(spec.age)) {
    // Dates cost a request for every hundred tags, and these filters need them only to settle a tie.
    const tags = await lists.tags();
    const [one, other] = await Promise.all([tags, tags.toReversed()].map((list) => tryToChoose(list, spec, context)));
    if (one && one.name === other?.name) return one;
    if (!one && tags.length > 0) return choose(tags, spec, context);
  }
  const tags = await lists.datedTags("all");
  if (tags.length === 0) throw new BumplineError("not-found", `${lists.fullName} has no release and no tag`);
  return choose(tags, spec, context);
}

async function pick(items: readonly Item[], spec: Spec, warn?: StepContext["warn"]) {
  const names = items.map(({ name }) => name);
  const picked = await pickVersion(names, spec.versionfilter, { project: spec.repository, warn });
  return { ...picked, item: items[names.lastIndexOf(picked.name)] as Item };
}

/** `items` are oldest first. */
async function tryToChoose(items: readonly Item[], spec: Spec, context: StepContext) {
  const now = context.now();
  const eligible = hasAge(spec.age) ? items.filter((item) => isOfAge(item, spec, now)) : items;
  const picked = await ifFound(pick(eligible, spec, context.warn));
  if (!picked || eligible.length === items.length) return picked;
  const best = await pick(items, spec);
  return best.name === picked.name ? picked : { ...picked, passedOver: best.name };
}

async function choose(items: readonly Item[], spec: Spec, context: StepContext): Promise<Choice> {
  // When age alone is in the way there is nothing wrong; otherwise `pick` says what was tried.
  return (
    (await tryToChoose(items, spec, context)) ?? {
      heldBack: `no version is within the age limits; without them it would be ${(await pick(items, spec)).name}`,
    }
  );
}

async function keyedValue(choice: Picked & { item: Item }, spec: Spec, context: StepContext, lists: RepositoryLists) {
  const { item, name } = choice;
  const key = keyOf(spec);
  // GitHub shows the tag in place of a missing title.
  if (key === "title") return ("title" in item && item.title) || name;
  if (key === "tagname") return nameOrVersion(choice, spec, context);
  if (key !== "taghash" && "title" in item) return assetValue(lists.assetsOf(item), key, context);
  const tag = "sha" in item ? item : (await lists.tags()).find((tag) => tag.name === name);
  if (!tag) throw new BumplineError("not-found", `the release ${name} of ${lists.fullName} has no tag yet`);
  return tag.sha;
}

function assetValue(assets: Asset[], key: "asseturl" | "assetsha256", context: StepContext): string {
  const first = assets[0] as Asset;
  if (assets.length > 1) context.warn(`asset matches ${assets.length} files; the first, ${first.name}, is used`);
  const value = key === "asseturl" ? first.url : sha256Of(first);
  if (!value) throw new BumplineError("not-found", `GitHub has no SHA-256 digest of ${first.url}`);
  return value;
}

/** Older manifests expect `4.5.3` from `@yarnpkg/cli/4.5.3`, where today's expect the whole tag. */
function nameOrVersion(picked: Picked, { versionfilter }: Spec, context: StepContext): string {
  const { name, version } = picked;
  const isOpen = versionfilter?.kind === "regex/semver" && !versionfilter.output && !context.transformed;
  const before = name.slice(0, Math.max(name.lastIndexOf(version), 0));
  if (!isOpen || !before.includes("/")) return outputOf(picked, versionfilter);
  context.warn(
    `took ${version} from the tag ${name}; set versionfilter.output to version or tag to say which you mean`,
  );
  return version;
}
