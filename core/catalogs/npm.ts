import * as z from "zod";
import { joinUrl, jsonOf } from "../clients/http/reply.ts";
import type { HttpResponse } from "../clients/http/types.ts";
import type { Catalog } from "../model/catalog.ts";
import { documentAt, fetchDocument, type HttpContext, type Listing, parseDate } from "./document.ts";

export const NPM_REGISTRY = "https://registry.npmjs.org";
/** Far smaller than the full document, but without dates. */
const ABBREVIATED = "application/vnd.npm.install-v1+json; q=1.0, application/json; q=0.8, */*";

/** A package that was unpublished keeps its document, with only `time`. */
const packument = z
  .object({
    "dist-tags": z.object({ latest: z.string().nullish() }).nullish(),
    versions: z.record(z.string(), z.unknown()).nullish(),
    time: z.record(z.string(), z.unknown()).nullish(),
  })
  .refine(({ versions, time }) => versions || time, "is not a package's document");

interface Settings {
  url: string;
  name: string;
  /** The whole header. */
  authorization?: string;
  withDates?: boolean;
}

/** A package's versions, in the order of their names. */
export function npmCatalog(settings: Settings, { http }: HttpContext): Catalog {
  const { url: registry, name, authorization, withDates } = settings;
  const url = joinUrl(registry, ...name.split("/"));

  async function send(conditions: Record<string, string>): Promise<HttpResponse> {
    const headers = {
      accept: withDates ? "application/json" : ABBREVIATED,
      ...(authorization && { authorization }),
      ...conditions,
    };
    const reply = await http({ url, headers });
    if (!name.includes("/") || ![400, 404, 405].includes(reply.status)) return reply;
    // npm itself escapes a scope's slash. Some registries take only that form, and some web servers refuse it.
    const escaped = await http({ url: joinUrl(registry, name), headers });
    return reply.status === 404 && escaped.status === 400 ? reply : escaped;
  }

  return {
    ...documentAt("npm", url, settings),
    list: withDates ? "dated-versions" : "versions",
    label: `the package ${name}`,
    fetch: ({ previous }) => fetchDocument(previous, send, parsePackument),
  };
}

function parsePackument(reply: HttpResponse): Listing {
  const { versions, time, "dist-tags": tags } = jsonOf(reply, packument);
  const names = Object.keys(versions ?? {}).sort();
  return { items: names.map((name) => ({ name, date: parseDate(time?.[name]) })), latest: tags?.latest ?? undefined };
}
