import * as z from "zod";
import { invalid } from "../base/errors.ts";
import { badReply, joinUrl, jsonOf, parseReply, textOf } from "../clients/http/reply.ts";
import type { HttpResponse } from "../clients/http/types.ts";
import type { Catalog } from "../model/catalog.ts";
import { compareVersions, parseVersion } from "../versions/semver.ts";
import { documentAt, fetchDocument, type HttpContext, type Listing, parseDate } from "./document.ts";

/** The index that Cargo itself reads. The web API of crates.io allows only one request a second. */
export const CRATES_INDEX = "https://index.crates.io";
const SPARSE = /^sparse\+/;

const indexLine = z.object({ vers: z.string(), yanked: z.boolean().nullish(), pubtime: z.string().nullish() });
const apiReply = z.object({
  versions: z.array(z.object({ num: z.string(), yanked: z.boolean().nullish(), created_at: z.string().nullish() })),
});

interface Settings {
  /** A sparse index, with or without Cargo's `sparse+`, or a web API such as `https://crates.io/api/v1/crates`. */
  url: string;
  name: string;
  /** The whole `Authorization` header. */
  authorization?: string;
}

/** Where an index keeps a crate's file: `serde` is in `se/rd/serde`. */
export function indexPath(crate: string): string[] {
  if (!/^[\w-]+$/.test(crate)) throw invalid(`"${crate}" is not a crate's name`);
  const name = crate.toLowerCase();
  if (name.length > 3) return [name.slice(0, 2), name.slice(2, 4), name];
  return name.length === 3 ? ["3", name.charAt(0), name] : [String(name.length), name];
}

/** A crate's versions that are not yanked, lowest first. */
export function cratesCatalog(settings: Settings, { http }: HttpContext): Catalog {
  const { name, authorization } = settings;
  const base = settings.url.replace(SPARSE, "");
  const [inIndex, inApi] = [joinUrl(base, ...indexPath(name)), joinUrl(base, name)];
  const isIndex = SPARSE.test(settings.url) || joinUrl(base) === joinUrl(CRATES_INDEX);

  async function send(conditions: Record<string, string>): Promise<HttpResponse> {
    const headers = { ...(authorization && { authorization }), ...conditions };
    const reply = await http({ url: isIndex ? inIndex : inApi, headers });
    // A plain address does not say which of the two it is.
    return !isIndex && reply.status === 404 ? http({ url: inIndex, headers }) : reply;
  }

  return {
    ...documentAt("cargo", inApi, { url: settings.url, name, authorization }),
    list: "versions",
    label: `the crate ${name}`,
    fetch: ({ previous }) => fetchDocument(previous, send, parseEither),
  };
}

function parseEither(reply: HttpResponse): Listing {
  const text = textOf(reply);
  if (/"vers"\s*:/.test(text)) return parseIndexFile(text, reply.url);
  const { versions } = jsonOf(reply, apiReply);
  return listingOf(versions.map(({ num, yanked, created_at }) => ({ vers: num, yanked, pubtime: created_at })));
}

/** An index has one line of JSON for each version. */
export function parseIndexFile(text: string, where: string): Listing {
  const lines = text.split("\n").filter((line) => line.trim());
  return listingOf(lines.map((line) => parseReply(parseLine(line, where), indexLine, where)));
}

function parseLine(line: string, where: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw badReply(where, "is not a file of a crate index");
  }
}

function listingOf(lines: z.infer<typeof indexLine>[]): Listing {
  const offered = lines
    .flatMap(({ vers: name, yanked, pubtime }) => {
      const version = parseVersion(name);
      return version && !yanked ? [{ name, version, date: parseDate(pubtime) }] : [];
    })
    .sort((a, b) => compareVersions(a.version, b.version));
  const latest = offered.findLast(({ name }) => !/^[^+]*-/.test(name)) ?? offered.at(-1);
  return { items: offered.map(({ name, date }) => ({ name, date })), latest: latest?.name };
}
