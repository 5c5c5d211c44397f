import * as z from "zod";
import { invalid } from "../base/errors.ts";
import { badReply, expectSuccess, getJson, ifFound, joinUrl } from "../clients/http/reply.ts";
import type { HttpClient } from "../clients/http/types.ts";
import type { Catalog } from "../kinds/remote/choose.ts";
import { hasAge } from "../kinds/remote/fields.ts";
import { API, type Spec } from "../kinds/temurin/spec.ts";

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

/** The Adoptium API, for the build that a spec describes. */
export function openApi(http: HttpClient, spec: Spec) {
  const at = (...path: string[]) => joinUrl(spec.url || API, ...path);
  const build = {
    os: spec.operatingsystem || "linux",
    architecture: spec.architecture || "x64",
    image_type: spec.imagetype || "jdk",
    project: spec.project || "jdk",
  };

  async function ranges(): Promise<string[]> {
    if (spec.specificversion) {
      const { major, minor, security } = await getJson(http, at("version", spec.specificversion), parsed);
      return [`(${major}.${minor}.${security}, ${major}.${minor}.${security + 1}]`];
    }
    return (spec.featureversion ? [spec.featureversion] : await newestLines()).map(
      (line) => `(${line}.0.0, ${line + 1}.0.0]`,
    );
  }

  async function newestLines(): Promise<number[]> {
    const info = await getJson(http, at("info", "available_releases"), available);
    const newest = spec.releaseline === "lts" ? info.most_recent_lts : info.most_recent_feature_release;
    const all = spec.releaseline === "lts" ? info.available_lts_releases : info.available_releases;
    return [newest, ...all.filter((line) => line < newest).sort((a, b) => b - a)].slice(0, LINES_TRIED);
  }

  /** Only `age` can pass over the newest releases, so only it reads on. */
  async function namesIn(version: string): Promise<string[]> {
    const found: string[] = [];
    for (let page = 0; page < (hasAge(spec.age) ? MAX_PAGES : 1) && found.length === page * PAGE_SIZE; page++) {
      found.push(...(await pageOf(version, page)));
    }
    return found;
  }

  async function pageOf(version: string, page: number): Promise<string[]> {
    const query = new URLSearchParams({
      ...build,
      version,
      release_type: spec.releasetype,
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
  async function dateOf(release: string): Promise<string | null | undefined> {
    const url = `${at("assets", "release_name", "eclipse", release)}?${new URLSearchParams(build)}`;
    return (await ifFound(getJson(http, url, dated)))?.timestamp;
  }

  /** A misspelled platform also matches nothing, and must not pass for a build that is yet to come. */
  async function checkPlatform(): Promise<void> {
    for (const [type, value] of Object.entries({ operating_systems: build.os, architectures: build.architecture })) {
      const known = await ifFound(getJson(http, at("types", type), z.array(z.string())));
      if (known && !known.includes(value))
        throw invalid(`Temurin does not know "${value}"; choose from ${known.join(", ")}`);
    }
  }

  return {
    /** The newest releases of the first line that has any. */
    async releases(): Promise<Catalog> {
      let found: string[] = [];
      for (const range of await ranges()) if (found.length === 0) found = await namesIn(range);
      if (found.length === 0) await checkPlatform();
      return {
        name: `Temurin for ${build.os}/${build.architecture}`,
        versions: found.toReversed(),
        dateOf,
      };
    },

    /** Where the API redirects a download to. */
    async locate(file: "binary" | "checksum" | "signature", release: string): Promise<string> {
      const path = at(
        file,
        "version",
        release,
        build.os,
        build.architecture,
        build.image_type,
        "hotspot",
        "normal",
        "eclipse",
      );
      const reply = await http({
        url: `${path}?${new URLSearchParams({ project: build.project })}`,
        followRedirects: false,
      });
      if (reply.status >= 400) expectSuccess(reply);
      if (!reply.headers.location) throw badReply(path, "did not say where the file is");
      return reply.headers.location;
    },
  };
}
