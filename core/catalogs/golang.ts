import * as z from "zod";
import { joinUrl, jsonOf, lastModified } from "../clients/http/reply.ts";
import type { Catalog } from "../model/catalog.ts";
import { documentAt, fetchDocument, type HttpContext, parseDate } from "./document.ts";

const downloads = z.array(z.object({ version: z.string(), stable: z.boolean() }));

/** The stable releases on Go's download page, by names such as `go1.20`. */
export function golangCatalog(settings: { url: string }, { http }: HttpContext): Catalog {
  const url = `${joinUrl(settings.url, "")}?mode=json&include=all`;
  return {
    ...documentAt("golang", url, settings),
    list: "versions",
    label: "Go's download page",
    fetch: ({ previous }) =>
      fetchDocument(
        previous,
        (conditions) => http({ url, headers: { accept: "application/json", ...conditions } }),
        (reply) => ({
          items: jsonOf(reply, downloads).flatMap(({ version: name, stable }) => (stable ? [{ name }] : [])),
        }),
      ),
    dateOf: async (name) => parseDate(await lastModified(http, joinUrl(settings.url, `${name}.src.tar.gz`))),
  };
}
