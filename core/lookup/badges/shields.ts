import { hasFault } from "../../base/errors.ts";
import type { Release } from "../../catalogs/github/types.ts";
import type { List, Tag } from "../../model/catalog.ts";
import { naturalRule } from "../../versions/natural.ts";
import { Ranking } from "../../versions/ranking.ts";
import { StableSurvey } from "../../versions/stable/survey.ts";
import { perObject } from "../memo.ts";
import { inSlices } from "../slices.ts";
import type { Source } from "../source.ts";
import { preferringDates } from "../source.ts";
import { type Badge, nothingFound, refusal, versionBadge } from "./badge.ts";
import { greatestBySemver } from "./shields-order.ts";
import { globMatcher, type ShieldsQuery } from "./shields-query.ts";

export type BadgeResolver = (source: Source) => Promise<Badge>;

/** shields.io reads one page, and old tags that it never sees could change the answer. */
const PAGE = 100;
const firstPage = (items: readonly unknown[]) => items.length > 0;
const NO_LATEST = refusal("no releases or repo not found");

/** Gives the very same badge for as long as a list is unchanged. */
function perList<Item>(pick: (items: readonly Item[]) => Promise<Badge>): (list: List<Item>) => Promise<Badge> {
  const fresh = perObject(pick);
  const stale = perObject(async (items: readonly Item[]) => ({ ...(await fresh(items)), isTransient: true }));
  return (list) => (list.stale ? stale : fresh)(list.items);
}

export function tagBadgeResolver({ sort, filter, takesPrereleases }: ShieldsQuery, project: string): BadgeResolver {
  const passes = globMatcher(filter);
  const hasMatch = perObject((tags: readonly Tag[]) => tags.some(({ name }) => passes(name)));
  const hasRecentMatch = perObject((tags: readonly Tag[]) => hasMatch(tags.slice(0, PAGE)));
  async function pick(tags: readonly Tag[], newestOf: (names: string[]) => Promise<string | undefined>) {
    const names = tags.map(({ name }) => name).filter(passes);
    const name = await (sort === "semver" ? greatestBySemver(names, takesPrereleases) : newestOf(names));
    return name === undefined ? nothingFound("tags", tags.length > 0) : versionBadge(name);
  }
  const ofDated = perList<Tag>((tags) => pick(tags.slice(0, PAGE), async ([newest]) => newest));
  const ofUndated = perList<Tag>((tags) => pick(tags, (names) => likelyNewest(names, project)));
  const undated: BadgeResolver = (source) => source.read("tags").then(ofUndated);
  const ofAllDated = perList<Tag>((tags) => pick(tags, async ([newest]) => newest));

  async function byDate(source: Source): Promise<Badge> {
    const recent = await source.read("dated-tags", firstPage);
    if (!filter || hasRecentMatch(recent.items)) return ofDated(recent);
    if (recent.complete) return ofAllDated(recent);
    // Git gives all names in one request, so pages of dates are read only when they are needed and will hold a match.
    const all = await source.read("tags");
    if (sort === "semver" || !hasMatch(all.items)) return ofUndated(all);
    return source.read("dated-tags", hasMatch).then(ofAllDated, async (error) => {
      if (!hasFault(error, "timeout")) throw error;
      return { ...(await ofUndated(all)), isTransient: true };
    });
  }

  // GraphQL fails and is limited apart from git, and a likely version serves a reader better than an error.
  const dated: BadgeResolver = (source) =>
    byDate(source).catch(async (error) => {
      if (!hasFault(error, "rate-limited", "unavailable", "bad-reply")) throw error;
      return { ...(await undated(source)), isTransient: true };
    });
  return preferringDates(dated, undated);
}

async function likelyNewest(names: string[], project: string): Promise<string | undefined> {
  const survey = new StableSurvey({ project });
  await inSlices(names, (name) => survey.add(name));
  const { winner } = survey.finish();
  if (winner !== undefined) return winner;
  const ranking = new Ranking(naturalRule);
  await inSlices(names, (name) => ranking.offer(name));
  return ranking.best()[0]?.name;
}

export function releaseBadgeResolver({ sort, filter, takesPrereleases, display_name }: ShieldsQuery): BadgeResolver {
  const showsTitle = display_name === "release";
  const shown = ({ name, title }: Release) => (showsTitle && title) || name;
  const badgeOf = (release: Release) => versionBadge(shown(release), { prerelease: release.prerelease });

  if (sort !== "semver" && !filter && !takesPrereleases && !showsTitle) {
    const ofLatest = perList<Release>(async ([latest]) => (latest ? badgeOf(latest) : NO_LATEST));
    return (source) =>
      source
        .read("latest-release")
        .then(ofLatest, (error) => (hasFault(error, "not-found") ? NO_LATEST : Promise.reject(error)));
  }

  const passes = globMatcher(filter);
  const ofList = perList<Release>(async (items) => {
    const published = items.slice(0, PAGE).filter(({ draft }) => !draft);
    const releases = published.filter((release) => passes(shown(release)));
    const tags = releases.map(({ name }) => name);
    const greatest = sort === "semver" ? await greatestBySemver(tags, takesPrereleases) : undefined;
    const isWanted = ({ name, prerelease }: Release) =>
      sort === "semver" ? name === greatest : takesPrereleases || !prerelease;
    const release = releases.find(isWanted) ?? releases[0];
    return release ? badgeOf(release) : nothingFound("releases", published.length > 0);
  });
  return async (source) => ofList(await source.read("releases", firstPage));
}
