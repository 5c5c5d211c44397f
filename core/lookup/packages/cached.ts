import type { Environment } from "../../base/environment.ts";
import { hasFault } from "../../base/errors.ts";
import type { Scope } from "../../catalogs/cache/entry.ts";
import { listId } from "../../catalogs/cache/entry.ts";
import type { ListCache } from "../../catalogs/cache/index.ts";
import { missing } from "../../catalogs/read.ts";
import { createHttpClient } from "../../clients/http/client.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import type { Catalog } from "../../model/catalog.ts";
import { perObject } from "../memo.ts";
import { ParameterError } from "../parameters.ts";
import { type Caller, type Source, waitUntil } from "../source.ts";
import { packageCatalog } from "./catalogs.ts";
import { lookupHosts } from "./hosts.ts";
import type { Package } from "./name.ts";
import { packageSource } from "./source.ts";

/** Two names can lead to one address and still be fetched differently, so the settings are part of the scope. */
const scopeOf = perObject(
  (catalog: Catalog): Scope => ({ id: `public-${listId(catalog)}`, account: "none", keepMs: 7 * 86_400_000 }),
);
const LIMITS = { timeoutMs: 20_000, maxBytes: 64 * 1024 * 1024 };

/** Checks a package's registry, with no request, and gives its source for each caller. */
export type PackageOpener = (wanted: Package) => Promise<(caller: Caller) => Source>;

/** Packages for a service that many callers share. It has no credentials to send, so every list is public. */
export function createPackageOpener(cache: ListCache, env: Environment): PackageOpener {
  const hosts = lookupHosts(env);
  const guarded = createHttpClient({ env, guard: hosts.guard });
  const http: HttpClient = (request) => guarded({ ...LIMITS, ...request });
  // No variables and no settings files, so none of the operator's logins.
  const context = { http, env: {}, readSettings: async () => undefined };

  async function open(wanted: Package, withDates: boolean): Promise<Catalog> {
    const catalog = await packageCatalog({ ...wanted, withDates }, context);
    return {
      ...catalog,
      fetch: (options) =>
        catalog.fetch(options).catch((error) => {
          // Registries ask for a login when a name does not exist, just as when it is private.
          throw hasFault(error, "denied") ? missing(catalog) : error;
        }),
    };
  }

  return async (wanted) => {
    const registry = wanted.registry ? new URL(wanted.registry.replace(/^sparse\+/, "")) : undefined;
    if (registry && (registry.username || registry.password || /[?#]/.test(registry.href))) {
      throw new ParameterError("registry", "must hold no login and no query; the service asks only anonymously");
    }
    const [plain, dated] = await Promise.all([open(wanted, false), open(wanted, true)]);
    const address = `${registry?.protocol === "http:" ? "http" : "https"}://${plain.service}`;
    if (!URL.canParse(address)) throw new ParameterError("name", "does not start with a valid host");
    hosts.checkRegistry(new URL(address));
    return ({ deadline }) =>
      packageSource(
        wanted,
        async (withDates) => (withDates ? dated : plain),
        (catalog) => cache.read(catalog, scopeOf(catalog), { waitMs: waitUntil(deadline) }),
      );
  };
}
