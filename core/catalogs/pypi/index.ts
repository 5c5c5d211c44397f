import { compare, explain } from "@renovatebot/pep440";
import * as z from "zod";
import { bearer, ifFound, joinUrl, jsonOf } from "../../clients/http/reply.ts";
import type { HttpResponse } from "../../clients/http/types.ts";
import type { Catalog } from "../../model/catalog.ts";
import { documentAt, fetchDocument, type HttpContext, type Listing, parseDate } from "../document.ts";
import { parseSimplePage, simplePageRequest, type Upload } from "./simple-index.ts";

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
  const base = joinUrl(url);
  const isSimple = /\/\+?simple\/?$/.test(new URL(base).pathname);

  const askSimple = (conditions: Record<string, string>) =>
    http(simplePageRequest(isSimple ? base : joinUrl(base, "simple"), name, { ...bearer(token), ...conditions }));
  const askJson = (conditions: Record<string, string>) =>
    http({
      url: joinUrl(base, "pypi", name, "json"),
      headers: { accept: "application/json", ...bearer(token), ...conditions },
    });

  async function parseJson(reply: HttpResponse): Promise<Listing> {
    const { info, releases } = jsonOf(reply, project);
    if (releases) return listingOf(uploadsIn(releases), info.version);
    return { ...listingOf(parseSimplePage(await askSimple({}), name), info.version), hasSecondSource: true };
  }

  return {
    ...documentAt("pypi", joinUrl(url, name), { url, name, token }),
    list: "versions",
    label: `the project ${name}`,
    async fetch({ previous }) {
      const fromJson = isSimple ? undefined : await ifFound(fetchDocument(previous, askJson, parseJson));
      return fromJson ?? fetchDocument(previous, askSimple, (reply) => listingOf(parseSimplePage(reply, name)));
    },
  };
}

function listingOf(uploads: Upload[], current?: string): Listing {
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

function uploadsIn(releases: Record<string, z.infer<typeof file>[]>): Upload[] {
  return Object.entries(releases).flatMap(([version, files]) =>
    files.map(({ yanked, upload_time_iso_8601: time, upload_time: older }) => {
      return { version, isYanked: Boolean(yanked), time: time ?? older?.replace(/Z?$/, "Z") };
    }),
  );
}
