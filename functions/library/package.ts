import type { Environment } from "../../core/base/environment.ts";
import { hasFault } from "../../core/base/errors.ts";
import { missing, readList } from "../../core/catalogs/read.ts";
import type { HttpClient } from "../../core/clients/http/types.ts";
import { type PackageRequest, packageCatalog } from "../../core/lookup/packages/catalogs.ts";
import type { Package } from "../../core/lookup/packages/name.ts";
import { packageSource } from "../../core/lookup/packages/source.ts";
import type { Source } from "../../core/lookup/source.ts";
import type { Catalog } from "../../core/model/catalog.ts";
import { settingsReader } from "./settings.ts";

/** A package as the user's own tools see it: with Docker's logins, and the registry of `~/.npmrc` or `GOPROXY`. */
export async function openPackage(
  wanted: Package,
  env: Environment,
  http: HttpClient,
): Promise<{ request: PackageRequest; source: Source }> {
  const context = { http, env, readSettings: settingsReader(".", env) };
  const request: PackageRequest = { ...wanted };
  if (wanted.type === "npm") {
    const { findRegistry } = await import("../../core/kinds/npm/npmrc.ts");
    const { url, ...login } = await findRegistry(
      { name: wanted.name, url: wanted.registry },
      { ...context, hide() {}, warn() {} },
    );
    Object.assign(request, { registry: url, ...login });
  } else if (wanted.type === "go" && !wanted.registry && env.GOPROXY) {
    request.registry = (await import("../../core/catalogs/go-module.ts")).parseProxies(env.GOPROXY)[0]?.url;
  }
  const open = (withDates: boolean) => packageCatalog({ ...request, withDates }, context);
  const read = (catalog: Catalog) =>
    readList(catalog).catch((error) => Promise.reject(hasFault(error, "not-found") ? missing(catalog) : error));
  return { request, source: packageSource(wanted, open, read) };
}
