import type { Environment } from "../../base/environment.ts";
import { invalid } from "../../base/errors.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import type { Catalog } from "../../model/catalog.ts";
import { digestOf, type Scope } from "../cache/entry.ts";
import { type CacheOptions, ListCache } from "../cache/index.ts";
import { fetchForAnyone } from "./anonymous.ts";
import { githubCatalog, subjectOf, withToken } from "./index.ts";
import { withRateLimit } from "./rate-limit.ts";
import type { CachedLists, ListItems, ListName, RepositoryName } from "./types.ts";

const DAY_MS = 86_400_000;

interface Opened<Name extends ListName> {
  catalog: Catalog<ListItems[Name]>;
  scope: Scope;
}

type OpenedLists = { [Name in ListName]?: Opened<Name> };

/** `env` is also read for GitHub's addresses, `GITHUB_TOKEN` and `BUMPLINE_PUBLIC_REPOSITORIES`. */
export interface CachedListsOptions extends CacheOptions {
  http: HttpClient;
  /** Gives the service's own token in place of `GITHUB_TOKEN`. It is called only when a fetch needs it. */
  serviceToken?: () => Promise<string | undefined>;
}

/** GitHub's lists for a service that many callers share. Each caller reads in the scope of what it may see. */
export function createCachedLists(options: CachedListsOptions): CachedLists {
  const { env, now = Date.now, serviceToken = async () => env.GITHUB_TOKEN?.trim() } = options;
  const host = { http: withRateLimit(options.http, now), endpoints: endpointsFor(env), now };
  const cache = new ListCache(options);
  const listedNames = publicRepositories(env);
  const anyone: Scope = { id: "public", account: digestOf(env.GITHUB_TOKEN ?? "").slice(0, 8), keepMs: 7 * DAY_MS };
  // A scope of its own, so that taking a repository off the operator's list hides it at once.
  const listed: Scope = { ...anyone, id: "listed" };

  function openAnonymously<Name extends ListName>(repository: RepositoryName, name: Name): Opened<Name> {
    const isListed = listedNames.has(`${repository.owner}/${repository.repo}`.toLowerCase());
    const catalog = githubCatalog(withToken(host, undefined), repository, name);
    catalog.fetch = async (options) => {
      if (!isListed) return fetchForAnyone(host, serviceToken, repository, name, options);
      const access = { ...withToken(host, await serviceToken()), hidesDrafts: true };
      return githubCatalog(access, repository, name).fetch(options);
    };
    return { catalog, scope: isListed ? listed : anyone };
  }

  // A warm route asks with the very same `repository` again, and opening a list costs more than reading it.
  const opened = new WeakMap<RepositoryName, OpenedLists>();
  function openOnce<Name extends ListName>(repository: RepositoryName, name: Name): Opened<Name> {
    const known = opened.get(repository)?.[name];
    if (known) return known;
    const list = openAnonymously(repository, name);
    opened.set(repository, { ...opened.get(repository), [name]: list });
    return list;
  }

  return {
    cache,

    async read(repository, name, request = {}) {
      const { token } = request;
      if (!token) {
        const { catalog, scope } = openOnce(repository, name);
        return await cache.read(catalog, scope, request);
      }
      const own = { id: `token-${digestOf(token)}`, account: "own", keepMs: DAY_MS };
      return await cache.read(githubCatalog(withToken(host, token), repository, name), own, request);
    },

    expire: (repository) => cache.expire(subjectOf(host.endpoints, repository)),
  };
}

export function publicRepositories(env: Environment): Set<string> {
  const names = (env.BUMPLINE_PUBLIC_REPOSITORIES ?? "").split(/[\s,]+/).filter(Boolean);
  const wrong = names.find((name) => !/^[\w.-]+\/[\w.-]+$/.test(name));
  if (wrong) throw invalid(`BUMPLINE_PUBLIC_REPOSITORIES must list owner/repo names, not ${JSON.stringify(wrong)}`);
  return new Set(names.map((name) => name.toLowerCase()));
}
