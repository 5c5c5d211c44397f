import { sharedTimeLimit } from "../../../core/base/deadline.ts";
import { BumplineError } from "../../../core/base/errors.ts";
import type { Answer } from "../../../core/lookup/answer.ts";
import { type Badge, errorBadge, NO_PNG, UNRESPONSIVE, versionBadge } from "../../../core/lookup/badges/badge.ts";
import type { BadgeFormat } from "../../../core/lookup/badges/render.ts";
import { type BadgeResolver, releaseBadgeResolver, tagBadgeResolver } from "../../../core/lookup/badges/shields.ts";
import { parseShieldsQuery } from "../../../core/lookup/badges/shields-query.ts";
import { parseStyle } from "../../../core/lookup/badges/style.ts";
import { perObject, RecentValues } from "../../../core/lookup/memo.ts";
import { PACKAGE_TYPES, QUERY_PARAMETERS } from "../../../core/lookup/parameters.ts";
import { parseQuery } from "../../../core/lookup/query.ts";
import { createResolver } from "../../../core/lookup/resolver.ts";
import type { Caller } from "../../../core/lookup/source.ts";
import { BRIEF_SECONDS, type Cacheable, cacheable } from "../caching.ts";
import { logFault } from "../problem.ts";
import type { RouteOptions } from "../reply.ts";
import { type Call, JSON_TYPE, type Route, searchOf, tokenOf } from "../reply.ts";
import { REMEMBERED, readQueryString } from "./query-string.ts";
import { PACKAGES, REPOSITORIES, type SubjectType } from "./subjects.ts";

/** GitHub's image proxy gives up after about four seconds. Past the first limit a stale list serves; past the second, an error badge. */
const UPSTREAM_WAIT_MS = 2000;
const TOTAL_WAIT_MS = 2500;
const MAX_AGE_SECONDS = 300;
const SVG_TYPE = "image/svg+xml;charset=utf-8";
/** For a badge that is opened as a page. */
const SVG_HEADERS = { "content-security-policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'" };

/** What differs between the badge routes. */
interface BadgeType {
  subjects: SubjectType;
  json: BadgeFormat;
  /** `group` is the owner, or the package's type. */
  label(search: URLSearchParams, group: string): string;
  /** `query` identifies what is asked, whatever the badge looks like. */
  parse(search: string, name: string): { query: object; prepare(): Promise<BadgeResolver> };
}

function parseOwnQuery(search: string, isPackage: boolean) {
  const query = parseQuery(readQueryString(search, QUERY_PARAMETERS));
  const prepare = async (): Promise<BadgeResolver> => {
    const ask = await createResolver(query, {}, isPackage);
    const badgeOf = perObject((answer: Answer) => versionBadge(answer.tag, answer));
    return (source) => ask(source).then(badgeOf);
  };
  return { query, prepare };
}

export const ownBadgeRoute = badgeRoute({
  subjects: REPOSITORIES,
  json: "endpoint",
  label(search) {
    const ofReleases =
      search.get("type") || search.get("asset") || /^(true)?$/i.test(search.get("releases-only") ?? "no");
    return ofReleases ? "release" : "tag";
  },
  parse: (search) => parseOwnQuery(search, false),
});

export const packageBadgeRoute = badgeRoute({
  subjects: PACKAGES,
  json: "endpoint",
  label: (_search, type) => PACKAGE_TYPES.find((known) => known === type) ?? "package",
  parse: (search) => parseOwnQuery(search, true),
});

export const tagBadgeRoute = badgeRoute({
  subjects: REPOSITORIES,
  json: "json",
  label: () => "tag",
  parse(search, repo) {
    const query = parseShieldsQuery("tag", new URLSearchParams(search));
    return { query, prepare: async () => tagBadgeResolver(query, repo.replace(/\.git$/, "")) };
  },
});

export const releaseBadgeRoute = badgeRoute({
  subjects: REPOSITORIES,
  json: "json",
  label: () => "release",
  parse(search) {
    const query = parseShieldsQuery("release", new URLSearchParams(search));
    return { query, prepare: async () => releaseBadgeResolver(query) };
  },
});

function badgeRoute({ subjects, json, label, parse }: BadgeType) {
  return (options: RouteOptions): Route["answer"] => {
    const byTarget = new RecentValues<Route["answer"]>(REMEMBERED);
    const resolvers = new RecentValues<Promise<BadgeResolver>>(REMEMBERED);
    const inTime = sharedTimeLimit(TOTAL_WAIT_MS, UNRESPONSIVE);

    async function resolverOf(
      group: string,
      file: string,
      search: string,
    ): Promise<(caller: Caller) => Promise<Badge>> {
      if (file.endsWith(".png")) return async () => NO_PNG;
      const name = file.replace(/\.(svg|json)$/, "");
      const { query, prepare } = parse(search, name);
      const { key, sourceFor } = await subjects.open(options, group, name, query);
      const ask = await resolvers.get(JSON.stringify([key, query]), prepare);
      return (caller) => ask(sourceFor(caller));
    }

    function prepare(first: Call): Route["answer"] {
      const { group = "", name = "" } = first.params();
      const search = new URLSearchParams(searchOf(first));
      const resolver = resolverOf(group, name, searchOf(first));
      const draw = createRenderer(label(search, group), search, name.endsWith(".json") ? json : "svg");
      let ask: Awaited<typeof resolver> | undefined;

      async function badgeFor(caller: Caller): Promise<Badge> {
        try {
          ask ??= await resolver;
          return await ask(caller);
        } catch (error) {
          if (!(error instanceof BumplineError)) logFault(error);
          return errorBadge(error, subjects.isPackage);
        }
      }

      return async (call) => {
        const caller = { token: tokenOf(call), deadline: Date.now() + UPSTREAM_WAIT_MS };
        return (await draw(await inTime(badgeFor(caller))))(call, caller.token !== undefined);
      };
    }

    return (call) => byTarget.get(call.target, () => prepare(call))(call);
  };
}

/** Draws badges in one caller's style, and again only when what they say changes. */
function createRenderer(
  label: string,
  search: URLSearchParams,
  format: BadgeFormat,
): (badge: Badge) => Promise<Cacheable> {
  const style = parseStyle(search);
  // Loads while the list is on its way.
  const renderer = import("../../../core/lookup/badges/render.ts");
  let last: { badge: Badge; reply: Promise<Cacheable> } | undefined;

  async function draw(badge: Badge): Promise<Cacheable> {
    const body = await (await renderer).renderBadge(badge, label, style, format);
    const seconds = badge.isTransient ? BRIEF_SECONDS : Math.max(MAX_AGE_SECONDS, style.cacheSeconds);
    return cacheable({
      body,
      seconds,
      ...(format === "svg" ? { type: SVG_TYPE, headers: SVG_HEADERS } : { type: JSON_TYPE }),
    });
  }

  return (badge) => {
    if (!last || !isSame(last.badge, badge)) last = { badge, reply: draw(badge) };
    return last.reply;
  };
}

function isSame(a: Badge, b: Badge): boolean {
  return a.message === b.message && a.color === b.color && a.label === b.label && !a.isTransient === !b.isTransient;
}
