import * as z from "zod";
import { invalid } from "../base/errors.ts";
import { badReply, getJson, ifFound, joinUrl, textOf } from "../clients/http/reply.ts";
import type { HttpResponse } from "../clients/http/types.ts";
import type { Catalog, ListItem } from "../model/catalog.ts";
import { documentAt, fetchDocument, type HttpContext, type Listing, parseDate } from "./document.ts";

export const GO_PROXY = "https://proxy.golang.org";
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

interface Settings {
  /** The proxy, which speaks https://go.dev/ref/mod#goproxy-protocol. */
  url: string;
  module: string;
  /** Reads the list as `go get` does: without retracted versions, and with `latest` where the names do not tell it. */
  asksForLatest?: boolean;
}

const moduleUrl = ({ url, module }: Settings, ...path: string[]) => joinUrl(url, ...fold(module).split("/"), ...path);

/** A module's tagged versions. One without tags has only the pseudo-version of its newest commit, as `latest`. */
export function goModuleCatalog(settings: Settings, context: HttpContext): Catalog {
  const url = moduleUrl(settings, "@v", "list");
  const readLatest = () => getJson(context.http, moduleUrl(settings, "@latest"), info);

  /** A version's `go.mod` never changes, so the list's ETag covers it too. */
  async function offered(names: string[]): Promise<string[]> {
    const { retractingVersion, withoutRetracted } = await import("./go-retractions.ts");
    const version = retractingVersion(names);
    if (!version) return names;
    const reply = await context.http({ url: moduleUrl(settings, "@v", `${fold(version)}.mod`) });
    // A proxy may list a version whose files it does not serve.
    return [400, 401, 403, 404, 410].includes(reply.status) ? names : withoutRetracted(names, textOf(reply));
  }

  async function parse(reply: HttpResponse): Promise<Listing> {
    const listed = parseList(textOf(reply), url);
    const names = settings.asksForLatest ? await offered(listed) : listed;
    const items = names.map((name) => ({ name }));
    if (items.length === 0) {
      const { Version, Time } = await readLatest();
      if (listed.includes(Version)) return { items, hasSecondSource: true };
      return { items: [{ name: Version, date: parseDate(Time) }], latest: Version, hasSecondSource: true };
    }
    // Go passes over `+incompatible` once a module has a `go.mod`, and takes a prerelease when there is no release.
    const isUnclear =
      settings.asksForLatest &&
      (names.some((name) => name.endsWith("+incompatible")) || names.every((name) => name.includes("-")));
    return isUnclear ? { items, latest: (await ifFound(readLatest()))?.Version, hasSecondSource: true } : { items };
  }

  return {
    ...documentAt("go", url, settings),
    list: "versions",
    label: `the module ${settings.module}`,
    fetch: ({ previous }) => fetchDocument(previous, (headers) => context.http({ url, headers }), parse),
    dateOf: async (name) => (await ifFound(readGoVersion(settings, name, context)))?.date,
  };
}

/** Also finds versions that no list has, such as pseudo-versions. */
export async function readGoVersion(settings: Settings, name: string, { http }: HttpContext): Promise<ListItem> {
  const { Time } = await getJson(http, moduleUrl(settings, "@v", `${fold(name)}.info`), info);
  return { name, date: parseDate(Time) };
}

function parseList(text: string, url: string): string[] {
  // A line may have a time after its version.
  const versions = text.match(/(?<=^[ \t]{0,8})\S+/gm) ?? [];
  if (!versions.every((version) => /^v\d/.test(version))) throw badReply(url, "is not a list of versions");
  // Some proxies list the pseudo-versions that they have cached, which Go leaves out.
  return versions.filter((version) => !PSEUDO_VERSION.test(version)).sort();
}
