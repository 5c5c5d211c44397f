import * as z from "zod";
import { invalid } from "../base/errors.ts";
import { getJson, ifFound, joinUrl } from "../clients/http/reply.ts";
import type { Catalog } from "../model/catalog.ts";
import { documentAt, type HttpContext, parseDate } from "./document.ts";

/** The most that the API gives in one page. */
const PAGE_SIZE = 20;
const MAX_PAGES = 25;
/** A new Java is announced before its builds arrive, so the lines before it are tried too. */
const LINES_TRIED = 3;

const available = z.object({
  most_recent_lts: z.number(),
  most_recent_feature_release: z.number(),
  available_lts_releases: z.array(z.number()),
  available_releases: z.array(z.number()),
});
const parsed = z.object({ major: z.number(), minor: z.number().default(0), security: z.number().default(0) });
const names = z.object({ releases: z.array(z.string()) });
const dated = z.object({ timestamp: z.string().nullish() });

export interface TemurinSettings {
  /** The Adoptium API. */
  url: string;
  /** By the API's own names. */
  build: { os: string; architecture: string; image_type: string; project: string };
  releaseline: "lts" | "feature";
  releasetype: "ga" | "ea";
  featureversion?: number;
  specificversion?: string;
  /** Default: only the newest releases. */
  readsAllPages?: boolean;
}

/** One build's releases in the newest line of Java that has any, oldest first. */
export function temurinCatalog(settings: TemurinSettings, { http }: HttpContext): Catalog {
  const { url: api, build, ...wanted } = settings;
  const at = (...path: string[]) => joinUrl(api, ...path);

  async function ranges(): Promise<string[]> {
    if (wanted.specificversion) {
      const { major, minor, security } = await getJson(http, at("version", wanted.specificversion), parsed);
      return [`(${major}.${minor}.${security}, ${major}.${minor}.${security + 1}]`];
    }
    return (wanted.featureversion ? [wanted.featureversion] : await newestLines()).map(
      (line) => `(${line}.0.0, ${line + 1}.0.0]`,
    );
  }

  async function newestLines(): Promise<number[]> {
    const info = await getJson(http, at("info", "available_releases"), available);
    const newest = wanted.releaseline === "lts" ? info.most_recent_lts : info.most_recent_feature_release;
    const all = wanted.releaseline === "lts" ? info.available_lts_releases : info.available_releases;
    return [newest, ...all.filter((line) => line < newest).sort((a, b) => b - a)].slice(0, LINES_TRIED);
  }

  async function namesIn(version: string): Promise<string[]> {
    const found: string[] = [];
    for (let page = 0; page < (wanted.readsAllPages ? MAX_PAGES : 1) && found.length === page * PAGE_SIZE; page++) {
      found.push(...(await pageOf(version, page)));
    }
    return found;
  }

  async function pageOf(version: string, page: number): Promise<string[]> {
    const query = new URLSearchParams({
      ...build,
      version,
      release_type: wanted.releasetype,
      vendor: "eclipse",
      heap_size: "normal",
      semver: "true",
      sort_method: "DEFAULT",
      sort_order: "DESC",
      page: String(page),
      page_size: String(PAGE_SIZE),
    });
    // No match is a 404, and so is a page past the end.
    return (await ifFound(getJson(http, `${at("info", "release_names")}?${query}`, names)))?.releases ?? [];
  }

  /** Names the build, because the API fails when several releases share the name. */
  async function dateOf(release: string): Promise<number | undefined> {
    const url = `${at("assets", "release_name", "eclipse", release)}?${new URLSearchParams(build)}`;
    return parseDate((await ifFound(getJson(http, url, dated)))?.timestamp);
  }

  /** A misspelled platform also matches nothing, and must not pass for a build that is yet to come. */
  async function checkPlatform(): Promise<void> {
    for (const [type, value] of Object.entries({ operating_systems: build.os, architectures: build.architecture })) {
      const known = await ifFound(getJson(http, at("types", type), z.array(z.string())));
      if (known && !known.includes(value))
        throw invalid(`Temurin does not know "${value}"; choose from ${known.join(", ")}`);
    }
  }

  const document = documentAt("temurin", at(), settings);
  return {
    ...document,
    subject: `${document.subject} ${Object.values({ ...build, ...wanted }).join("/")}`,
    list: "versions",
    label: `Temurin for ${build.os}/${build.architecture}`,
    async fetch() {
      let found: string[] = [];
      for (const range of await ranges()) if (found.length === 0) found = await namesIn(range);
      if (found.length === 0) await checkPlatform();
      return { items: found.toReversed().map((name) => ({ name })), extent: "whole" };
    },
    dateOf,
  };
}
