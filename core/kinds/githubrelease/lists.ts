import { BumplineError } from "../../base/errors.ts";
import { clientFor, fetchList } from "../../catalogs/github/index.ts";
import type { FetchOptions, Snapshot } from "../../catalogs/github/names.ts";
import type { ListItems, ListName, Release } from "../../catalogs/github/types.ts";
import { resolveCredentials } from "../../clients/github/credentials.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import type { StepContext } from "../../model/kind.ts";
import { filterReleases } from "../../versions/release-type.ts";
import type { Spec } from "./spec.ts";

export type Catalog = Awaited<ReturnType<typeof openCatalog>>;

/** One repository's lists as a spec sees them. Each is fetched once in a run, and never taken from an older one. */
export async function openCatalog(spec: Spec, context: StepContext) {
  const endpoints = endpointsFor(context.env, spec.url);
  const token = (await resolveCredentials(spec, endpoints, context))?.token;
  const upstream = { http: context.http, endpoints, now: context.now, gitToken: token, apiToken: async () => token };
  const fullName = `${spec.owner}/${spec.repository}`;
  const repository = { owner: spec.owner.toLowerCase(), repo: spec.repository.toLowerCase() };

  const once = <T>(what: string, compute: () => Promise<T>) =>
    context.shared(JSON.stringify(["githubrelease", endpoints, repository, token, what]), compute);

  function list<Name extends ListName>(name: Name, extent: "first page" | "all") {
    const question: FetchOptions<ListItems[Name]> = extent === "all" ? {} : { enough: () => true };
    const named = { owner: spec.owner, repo: spec.repository };
    return once(`${name} ${extent}`, () => fetchList(upstream, named, name, question));
  }

  async function pastTheCap(capped: Snapshot<Release>): Promise<Snapshot<Release>> {
    if (!token) return capped;
    const { allReleases } = await import("../../catalogs/github/graphql.ts");
    return once("uncapped", async () => allReleases(await clientFor(upstream, token), repository)).catch((error) => {
      // GraphQL is reported to have a cap of its own. The step warns that the list is short.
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
      if (found.extent === "partial") found = await list("releases", "all");
      if (found.extent === "capped") found = await pastTheCap(found);
      if (found.extent === "capped") {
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
