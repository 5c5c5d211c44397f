import type { Environment } from "../../base/environment.ts";
import { invalid } from "../../base/errors.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import type { Table } from "../../clients/store/table.ts";
import { withBreaker } from "../cache/breaker.ts";
import { ListCache, type Lookup } from "../cache/cache.ts";
import { checkName, type FetchOptions, noSuchRepository } from "./names.ts";
import { withRateLimit } from "./rate-limit.ts";
import { createScopes } from "./scopes.ts";
import type { CachedLists, ListItems, RepositoryName } from "./types.ts";

const DEFAULT_TTL_SECONDS = 300;
const DEFAULT_MEMORY_BYTES = 40 * 1024 * 1024;
const DEFAULT_WAIT_MS = 25_000;

export interface CachedListsOptions {
  http: HttpClient;
  /** Read for GitHub's addresses, `GITHUB_TOKEN`, `BUMPLINE_CACHE_TTL` and `BUMPLINE_PUBLIC_REPOSITORIES`. */
  env: Environment;
  /** Without one, lists are kept in memory only. */
  table?: Table;
  /** Gives the service's own token in place of `GITHUB_TOKEN`. It is called only when a fetch needs it. */
  serviceToken?: () => Promise<string | undefined>;
  /** Told when the table fails, which callers never see. */
  onStoreError?: (error: unknown) => void;
  memoryBytes?: number;
  now?: () => number;
}

/** Lists for a service that many callers share. */
export function createCachedLists(options: CachedListsOptions): CachedLists {
  const { env, now = Date.now, onStoreError = () => {}, memoryBytes = DEFAULT_MEMORY_BYTES } = options;
  const { serviceToken = async () => env.GITHUB_TOKEN?.trim() } = options;
  const endpoints = endpointsFor(env);
  const scopeOf = createScopes({ http: withRateLimit(options.http, now), endpoints, now }, env, serviceToken);
  const table = options.table && withBreaker(options.table, now, onStoreError);
  const cache = new ListCache({ table, now, memoryBytes, ttlMs: cacheTtlSeconds(env) * 1000 });
  const fullNameOf = ({ owner, repo }: RepositoryName) => `${owner}/${repo}`.toLowerCase();

  return {
    async read(repository, name, { token, enough, waitMs = DEFAULT_WAIT_MS } = {}) {
      type Item = ListItems[typeof name];
      checkName(repository);
      const fullName = fullNameOf(repository);
      const scope = scopeOf(fullName, token);
      // The list's name is part of the address, so whatever is found there has that list's items.
      const { entry, stale } = await cache.read({
        address: {
          repository: `${endpoints.serverUrl}/${fullName}`,
          scope: scope.id,
          account: scope.account,
          list: name,
          keepMs: scope.keepMs,
        },
        enough: enough as Lookup["enough"],
        waitMs,
        fetch: (previous, enough) => scope.fetch(repository, name, { previous, enough } as FetchOptions<Item>),
      });
      if (entry.missing) throw noSuchRepository(repository);
      const items = entry.items as readonly Item[];
      return { items, complete: entry.extent === "whole", fetchedAt: entry.fetchedAt, stale };
    },

    expire: (repository) => cache.expire(`${endpoints.serverUrl}/${fullNameOf(repository)}`),
  };
}

export function cacheTtlSeconds(env: Environment): number {
  const given = env.BUMPLINE_CACHE_TTL?.trim();
  if (!given) return DEFAULT_TTL_SECONDS;
  if (!/^\d+(\.\d+)?$/.test(given)) throw invalid(`BUMPLINE_CACHE_TTL must be a number of seconds, not "${given}"`);
  return Number(given);
}
