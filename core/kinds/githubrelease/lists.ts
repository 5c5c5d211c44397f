import { BumplineError } from "../../base/errors.ts";
import { githubCatalog, withToken } from "../../catalogs/github/index.ts";
import type { ListName, Release } from "../../catalogs/github/types.ts";
import { readList } from "../../catalogs/read.ts";
import { resolveCredentials } from "../../clients/github/credentials.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import type { List } from "../../model/catalog.ts";
import type { StepContext } from "../../model/kind.ts";
import { filterReleases } from "../../versions/release-type.ts";
import type { Spec } from "./spec.ts";

export type RepositoryLists = Awaited<ReturnType<typeof openLists>>;

/** One repository's lists as a spec sees them. Each is fetched once in a run, and never taken from an older one. */
export async function openLists(spec: Spec, context: StepContext) {
  const endpoints = endpointsFor(context.env, spec.url);
  const token = (await resolveCredentials(spec, endpoints, context))?.token;
  const access = withToken({ http: context.http, endpoints, now: context.now }, token);
  const fullName = `${spec.owner}/${spec.repository}`;

  function list<Name extends ListName>(name: Name, extent: "first page" | "all") {
    const catalog = githubCatalog(access, { owner: spec.owner, repo: spec.repository }, name);
    const key = JSON.stringify([endpoints, catalog.subject, token, name, extent]);
    return context.shared(key, () => readList(catalog, extent === "all" ? {} : { enough: () => true }));
  }

  async function pastTheCap(capped: List<Release>): Promise<List<Release>> {
    return list("uncapped-releases", "all").catch((error) => {
      // GraphQL needs a token, and is reported to have a cap of its own. The step warns that the list is short.
      if (error instanceof BumplineError) return capped;
      throw error;
    });
  }

  const ofWantedTypes = (releases: readonly Release[]) =>
    filterReleases(releases, spec.typefilter)
      .sort((a, b) => b.createdAt - a.createdAt)
      .reverse();

  return {
    fullName,
    serverUrl: endpoints.serverUrl,

    /** The newest releases of the wanted types, oldest first; none when the first page may not hold the newest. */
    async recentReleases(): Promise<Release[]> {
      if (spec.typefilter?.latest) return [];
      const { items } = await list("releases", "first page");
      return isNewestFirst(items) ? ofWantedTypes(items) : [];
    },

    /** Every release of the wanted types, oldest first. */
    async releases(): Promise<Release[]> {
      if (spec.typefilter?.latest) return [...(await list("latest-release", "all")).items];
      // The run's HTTP client remembers the first page, so this costs no request of its own.
      let found = await list("releases", "first page");
      if (!found.complete) found = await list("releases", "all");
      if (!found.complete) found = await pastTheCap(found);
      if (!found.complete) {
        const advice = token ? "" : "; a token may give the rest";
        context.warn(`GitHub lists only the newest ${found.items.length} releases of ${fullName}${advice}`);
      }
      return ofWantedTypes(found.items);
    },

    /** In no useful order. */
    tags: async () => (await list("tags", "all")).items,

    /** Oldest commit first. */
    datedTags: async (extent: "first page" | "all") => (await list("dated-tags", extent)).items.toReversed(),

    requireToken(): void {
      if (token) return;
      const reason = `${fullName} has no release, and GitHub gives the dates of its tags only with a token`;
      throw new BumplineError("denied", `${reason}: set token or GITHUB_TOKEN`);
    },
  };
}

/** GitHub promises no order, but lists drafts first and then the rest by date, or nearly so. */
function isNewestFirst(releases: readonly Release[]): boolean {
  const dates = releases.filter(({ draft }) => !draft).map(({ createdAt }) => createdAt);
  return dates.every((date, index) => date <= (dates[index - 1] ?? Infinity));
}
