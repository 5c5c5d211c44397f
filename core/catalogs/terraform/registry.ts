/** Terraform's and OpenTofu's registry protocols for providers and modules. */
import * as z from "zod";
import { badReply, bearer, getJson, joinUrl, jsonOf } from "../../clients/http/reply.ts";
import type { HttpResponse } from "../../clients/http/types.ts";
import { parseHttpUrl } from "../../clients/http/url.ts";
import { type RegistryAddress, shortName } from "../../formats/terraform/address.ts";
import type { Catalog } from "../../model/catalog.ts";
import { documentAt, fetchDocument, type HttpContext, type Listing } from "../document.ts";

export interface RegistrySettings extends RegistryAddress {
  type: "provider" | "module";
  token?: string;
}

const services = z.object({ "providers.v1": z.string().optional(), "modules.v1": z.string().optional() });
const versions = z.object({ versions: z.array(z.object({ version: z.string() })) });
const listings = {
  provider: versions,
  module: z.object({ modules: z.tuple([versions], z.unknown()) }).transform(({ modules }) => modules[0]),
};

/** The address of a provider or a module, by the paths that its host announces. */
export async function locate({ type, host, path }: RegistrySettings, { http }: HttpContext): Promise<string> {
  const url = joinUrl(host, ".well-known", "terraform.json");
  const base = (await getJson(http, url, services))[`${type}s.v1`];
  if (!base) throw badReply(url, `announces no registry of ${type}s`);
  return joinUrl(parseHttpUrl(base, new URL(url)).href, ...path);
}

/** A provider's or a module's versions, in the order of their names. */
export function terraformCatalog(settings: RegistrySettings, context: HttpContext): Catalog {
  const { type, host, path, token } = settings;

  async function send(conditions: Record<string, string>): Promise<HttpResponse> {
    const url = joinUrl(await locate(settings, context), "versions");
    return context.http({ url, headers: { accept: "application/json", ...bearer(token), ...conditions } });
  }

  function parse(reply: HttpResponse): Listing {
    const names = jsonOf(reply, listings[type]).versions.map(({ version }) => version);
    return { items: names.sort().map((name) => ({ name })) };
  }

  return {
    ...documentAt(`terraform-${type}`, joinUrl(host, ...path), settings),
    list: "versions",
    label: `the ${type} ${shortName(settings)}`,
    fetch: ({ previous }) => fetchDocument(previous, send, parse),
  };
}
