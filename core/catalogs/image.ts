import type { ClientContext } from "../clients/context.ts";
import type { Login } from "../clients/oci/credentials.ts";
import { parseRepository } from "../clients/oci/reference.ts";
import { openRegistry } from "../clients/oci/registry.ts";
import { listTags } from "../clients/oci/tags.ts";
import type { Catalog } from "../model/catalog.ts";

/** The tags of an image, or of a chart in an OCI registry, in the registry's order. */
export function imageCatalog(
  { image, username, password, token }: Login & { image: string },
  context: ClientContext,
): Catalog {
  const { host, path } = parseRepository(image);
  const login = { username, password, token };
  return {
    settings: { host, path, ...login },
    subject: `image ${host}/${path}`,
    list: "versions",
    label: `the repository ${image}`,
    service: host,
    async fetch({ previous }) {
      const known = previous && { tags: previous.items.map(({ name }) => name), etag: previous.pages?.[0]?.etag };
      const { tags, etag } = await listTags(await openRegistry(image, login, context), known);
      return { items: tags.map((name) => ({ name })), extent: "whole", pages: [{ etag, count: tags.length }] };
    },
  };
}
