import { sharedWork } from "../../base/shared-work.ts";
import type { ClientContext } from "../../clients/context.ts";
import { parseRepository } from "../../clients/oci/reference.ts";
import type { Catalog, Tag } from "../../model/catalog.ts";
import { ParameterError } from "../parameters.ts";
import type { Package, PackageType } from "./name.ts";

export interface PackageRequest extends Package {
  /** The `Authorization` header of the user's own login to an npm registry. A service never sets it. */
  authorization?: string;
  withDates?: boolean;
}

type Opener = (request: PackageRequest, context: ClientContext) => Promise<Catalog>;

/** Each registry's code, and its parser, load on first use. */
const openers: Record<PackageType, Opener> = {
  async docker({ name, registry }, context) {
    const { imageCatalog } = await import("../../catalogs/image.ts");
    return imageCatalog({ image: imageAt(registry, name) }, context);
  },

  async helm(request, context) {
    const { name, registry = "" } = request;
    if (!registry.startsWith("oci:")) {
      return (await import("../../catalogs/helm/index.ts")).helmCatalog({ url: registry, name }, context);
    }
    const tags = await openers.docker(request, context);
    return {
      ...tags,
      subject: `chart ${tags.subject}`,
      async fetch(options) {
        const snapshot = await tags.fetch(options);
        // Tags cannot hold a plus, so Helm pushes it as an underscore.
        return { ...snapshot, items: snapshot.items.map((tag) => ({ name: tag.name.replaceAll("_", "+") })) };
      },
    };
  },

  async npm({ name, registry, authorization, withDates }, context) {
    const { NPM_REGISTRY, npmCatalog } = await import("../../catalogs/npm.ts");
    return npmCatalog({ url: registry ?? NPM_REGISTRY, name, authorization, withDates }, context);
  },

  async pypi({ name, registry }, context) {
    const { PYPI, pypiCatalog } = await import("../../catalogs/pypi/index.ts");
    return pypiCatalog({ url: registry ?? PYPI, name }, context);
  },

  async maven({ name, registry }, context) {
    const { MAVEN_CENTRAL, mavenCatalog } = await import("../../catalogs/maven.ts");
    const [group = "", id = ""] = name.split(/[:/]/);
    return mavenCatalog({ url: registry ?? MAVEN_CENTRAL, group, id, skipsSnapshots: true }, context);
  },

  async go({ name, registry }, context) {
    const { GO_PROXY, goModuleCatalog } = await import("../../catalogs/go-module.ts");
    return goModuleCatalog({ url: registry ?? GO_PROXY, module: name, asksForLatest: true }, context);
  },

  async cargo({ name, registry }, context) {
    const { CRATES_INDEX, cratesCatalog } = await import("../../catalogs/crates.ts");
    return cratesCatalog({ url: registry ?? CRATES_INDEX, name }, context);
  },

  // A reader hands back as `previous` only what the same catalog gave, so its items are tags.
  git: (request, context) => gitHostCatalog(request, context) as unknown as Promise<Catalog>,
};

async function gitHostCatalog({ name, registry }: Package, context: ClientContext): Promise<Catalog<Tag>> {
  const { gitCatalog } = await import("../../catalogs/git/index.ts");
  if (registry) return gitCatalog({ url: `${registry}/${name}` }, context);
  if (!name.includes("/") || !URL.canParse(`https://${name}`)) {
    throw new ParameterError("name", "a name for git looks like gitlab.com/group/repo");
  }
  const { reachRegistry } = await import("../../clients/oci/origin.ts");
  const { host, pathname } = new URL(`https://${name}`);
  return {
    ...gitCatalog({ url: `https://${host}${pathname}` }, context),
    async fetch(options) {
      // The name has no scheme, so that is found as for an image.
      const { origin, http } = await reachRegistry(host, context);
      return gitCatalog({ url: origin + pathname }, { http }).fetch(options);
    },
  };
}

export type LookupContext = Pick<ClientContext, "http" | "env" | "readSettings">;

/** Sends no request. */
export async function packageCatalog(request: PackageRequest, parts: LookupContext): Promise<Catalog> {
  const open = () => openers[request.type](request, { ...parts, shared: sharedWork(), hide() {} });
  // A context remembers replies and logins, and a service's catalogs live long, so each fetch gets a new one.
  return { ...(await open()), fetch: async (options) => (await open()).fetch(options) };
}

function imageAt(registry: string | undefined, name: string): string {
  if (!registry) return name;
  const { host, pathname } = new URL(registry);
  const image = `${host}${pathname.replace(/\/$/, "")}/${name}`;
  // Docker reads a first part without a dot or a port as a user on Docker Hub.
  if (parseRepository(image).path.startsWith(`${host}/`)) {
    throw new ParameterError("registry", "must have a dot or a port in its host");
  }
  return image;
}
