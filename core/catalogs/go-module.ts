import * as z from "zod";
import { invalid } from "../base/errors.ts";
import { badReply, getJson, ifFound, joinUrl, textOf } from "../clients/http/reply.ts";
import type { HttpClient } from "../clients/http/types.ts";

const PSEUDO_VERSION = /[-.]\d{14}-[\da-f]{12}(?:\+incompatible)?$/;

const info = z.object({ Version: z.string().min(1), Time: z.string().nullish() });

export interface GoProxy {
  url: string;
  /** Followed by `|`: the next proxy is asked after any failure, not only when the module is absent. */
  optional: boolean;
}

/** Reads a `GOPROXY` list. Version control and folders are not read, so `direct`, `off` and `file:` end it or drop out. */
export function parseProxies(list: string): GoProxy[] {
  const proxies: GoProxy[] = [];
  for (const [, entry = "", separator] of list.matchAll(/([^,|]+)([,|]?)/g)) {
    const url = entry.trim();
    if (url === "off") break;
    if (url && url !== "direct" && !url.startsWith("file:")) proxies.push({ url, optional: separator === "|" });
  }
  if (proxies.length === 0) throw invalid("proxy or GOPROXY must name an http or https module proxy");
  return proxies;
}

/** Proxies may keep files on a disk that ignores case, so `A` travels as `!a`. */
const fold = (text: string) => text.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);

/** One module on one proxy, by https://go.dev/ref/mod#goproxy-protocol. */
export function openModule(http: HttpClient, proxy: string, module: string) {
  const base = joinUrl(proxy, ...fold(module).split("/"));
  const infoOf = (version: string) => getJson(http, joinUrl(base, "@v", `${fold(version)}.info`), info);
  return {
    async list(): Promise<string[]> {
      const url = joinUrl(base, "@v", "list");
      // A line may have a time after its version.
      const versions = textOf(await http({ url })).match(/(?<=^[ \t]{0,8})\S+/gm) ?? [];
      if (!versions.every((version) => /^v\d/.test(version))) throw badReply(url, "is not a list of versions");
      // Some proxies list the pseudo-versions that they have cached, which Go leaves out.
      return versions.filter((version) => !PSEUDO_VERSION.test(version)).sort();
    },
    latest: () => getJson(http, joinUrl(base, "@latest"), info),
    infoOf,
    dateOf: async (version: string) => (await ifFound(infoOf(version)))?.Time,
  };
}
