import { compare, explain } from "@renovatebot/pep440";
import * as z from "zod";
import { getJson, ifFound, joinUrl } from "../../clients/http/reply.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import type { Catalog } from "../../model/catalog.ts";
import { documentAt, type HttpContext, type Listing, parseDate } from "../document.ts";
import { readSimpleIndex, type Upload } from "./simple-index.ts";

export const PYPI = "https://pypi.org";

interface Settings {
  name: string;
  url: string;
  token?: string;
}

const file = z.object({
  yanked: z.union([z.boolean(), z.string()]).nullish(),
  upload_time_iso_8601: z.string().nullish(),
  /** In UTC, without saying so. */
  upload_time: z.string().nullish(),
});
/** PyPI has deprecated `releases` in favour of the simple API. */
const project = z.object({
  info: z.object({ version: z.string() }),
  releases: z.record(z.string(), z.array(file)).nullish(),
});

export function isFinal(version: string): boolean {
  return explain(version)?.is_prerelease === false;
}

/** The versions that have a file which is not yanked, lowest first. */
export function pypiCatalog(settings: Settings, { http }: HttpContext): Catalog {
  const { url, name, token } = settings;
  return {
    ...documentAt("pypi", joinUrl(url, name), { url, name, token }),
    list: "versions",
    label: `the project ${name}`,
    async fetch() {
      const { uploads, current } = await readUploads(http, settings);
      return { ...listingOf(uploads, current), extent: "whole" };
    },
  };
}

function listingOf(uploads: Upload[], current: string | undefined): Listing {
  const names = [...new Set(uploads.filter(({ isYanked }) => !isYanked).map(({ version }) => version))];
  const versions = [...names.filter((name) => !explain(name)), ...names.filter((name) => explain(name)).sort(compare)];
  // Wheels can be added long after a release, so its first file dates it.
  const dates = new Map<string, number>();
  for (const { version, time } of uploads) {
    const date = parseDate(time);
    if (date) dates.set(version, Math.min(date, dates.get(version) ?? date));
  }
  return {
    items: versions.map((name) => ({ name, date: dates.get(name) })),
    latest: current ?? versions.findLast(isFinal) ?? versions.at(-1),
  };
}

async function readUploads(http: HttpClient, { name, url, token }: Settings) {
  const base = joinUrl(url);
  const isSimple = /\/\+?simple\/?$/.test(new URL(base).pathname);
  const data = isSimple ? undefined : await ifFound(getJson(http, joinUrl(base, "pypi", name, "json"), project, token));
  const current = data?.info.version;
  if (!data?.releases) {
    return { current, uploads: await readSimpleIndex(http, isSimple ? base : joinUrl(base, "simple"), name, token) };
  }
  const uploads = Object.entries(data.releases).flatMap(([version, files]) =>
    files.map(({ yanked, upload_time_iso_8601: time, upload_time: older }): Upload => {
      return { version, isYanked: Boolean(yanked), time: time ?? older?.replace(/Z?$/, "Z") };
    }),
  );
  return { current, uploads };
}
