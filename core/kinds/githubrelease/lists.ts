import { BumplineError } from "../../base/errors.ts";
import { githubCatalog, withToken } from "../../catalogs/github/index.ts";
import { assetFinder, byCreation, surelyNewest } from "../../catalogs/github/releases.ts";
import type { ListItems, ListName, Release } from "../../catalogs/github/types.ts";
import { sharingFetch } from "../../catalogs/read.ts";
import { chooseLogin, resolveCredentials } from "../../clients/github/credentials.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import type { Catalog, List } from "../../model/catalog.ts";
import type { StepContext } from "../../model/kind.ts";
import { filterReleases } from "../../versions/release-type.ts";
import type { Spec } from "./spec.ts";

export type RepositoryLists = ReturnType<typeof openLists>;

/** One repository's lists as a spec sees them. The steps of a run share each fetch. */
export function openLists(spec: Spec, context: StepContext) {
  const endpoints = endpointsFor(context.env, spec.url);
  const host = { http: context.http, endpoints, now: context.now };
  const login = chooseLogin(spec, context.env);
  const repository = { owner: spec.owner, repo: spec.repository };
  const fullName = `${spec.owner}/${spec.repository}`;
  const assetsOf = assetFinder(spec.asset ?? "");
  const [all, latest] = spec.asset
    ? (["release-assets", "latest-release-assets"] as const)
    : (["releases", "latest-release"] as const);

  // Finding a size of page that GitHub can give takes seconds, so a second read keeps it.
  let pageSize: number | undefined;

  function list<Name extends ListName>(name: Name, extent: "first page" | "all") {
    const catalogFor = (token?: string) => githubCatalog(withToken(host, token), repository, name);
    const catalog: Catalog<ListItems[Name]> = {
      ...catalogFor(),
      // An App gets a new token in each run, so the App names the scope, and a cached list needs no login.
      settings: { endpoints, token: login?.token, app: login?.app },
      async fetch(options) {
        const token = (await resolveCredentials(spec, endpoints, context))?.token;
        const snapshot = await catalogFor(token).fetch({ ...options, pageSize });
        pageSize ??= snapshot.pageSize;
        return snapshot;
      },
    };
    return context.readList(sharingFetch(catalog, context.shared), extent === "all" ? {} : { enough: () => true });
  }

  async function readUncapped(capped: List<Release>): Promise<List<Release>> {
    return list("uncapped-releases", "all").catch((error) => {
      // GraphQL needs a token, and is reported to have a cap of its own. The step warns that the list is short.
      if (error instanceof BumplineError) return capped;
      throw error;
    });
  }

  const wanted = (releases: readonly Release[]) =>
    filterReleases(releases, spec.typefilter)
      .filter((release) => !spec.asset || assetsOf(release).length > 0)
      .reverse()
      .sort(byCreation);

  return {
    fullName,
    serverUrl: endpoints.serverUrl,
    assetsOf,

    /** The newest wanted releases, oldest first; none when the first page may not hold the newest. */
    async recentReleases(): Promise<Release[]> {
      if (spec.typefilter?.latest) return [];
      const { items, complete } = await list(all, "first page");
      return isNewestFirst(items) ? wanted(complete ? items : surelyNewest(items)) : [];
    },

    /** Every wanted release, oldest first. */
    async releases(): Promise<Release[]> {
      if (spec.typefilter?.latest) return wanted((await list(latest, "all")).items);
      // The run's HTTP client remembers the first page, so this costs no request of its own.
      let found = await list(all, "first page");
      if (!found.complete) found = await list(all, "all");
      if (!found.complete && !spec.asset) found = await readUncapped(found);
      if (!found.complete) {
        const advice = login || spec.asset ? "" : "; a token may give the rest";
        context.warn(`GitHub lists only the newest ${found.items.length} releases of ${fullName}${advice}`);
      }
      return wanted(found.items);
    },

    /** In no useful order. */
    tags: async () => (await list("tags", "all")).items,

    /** Oldest commit first. */
    datedTags: async (extent: "first page" | "all") => (await list("dated-tags", extent)).items.toReversed(),

    requireToken(): void {
      if (login) return;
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
