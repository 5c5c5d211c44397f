import * as z from "zod";
import { getJson, joinUrl, lastModified } from "../../clients/http/reply.ts";
import { defineKind, type StepContext } from "../../model/kind.ts";
import { age } from "../../versions/age.ts";
import { versionFilter } from "../../versions/filter.ts";
import { asksForLatest, type Catalog, choose, inVersionOrder, offers, semverByDefault } from "../remote/choose.ts";
import { checkSought, sought, soughtField, text } from "../remote/fields.ts";

const DOWNLOADS = "https://go.dev/dl";

const downloads = z.array(z.object({ version: z.string(), stable: z.boolean() }));

export default defineKind({
  summary: "Finds a stable release of Go.",
  spec: z.object({
    version: soughtField,
    url: text(`Go's download page, or a mirror of it. Default: ${DOWNLOADS}.`),
    versionfilter: versionFilter.optional(),
    age: age.optional(),
  }),
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",

  async source(spec, context) {
    const catalog = await readReleases(spec.url || DOWNLOADS, context);
    const versionfilter = semverByDefault(spec.versionfilter);
    const versions = asksForLatest(versionfilter) ? inVersionOrder(catalog.versions) : catalog.versions;
    return choose({ ...catalog, versions }, { versionfilter, age: spec.age }, context);
  },

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    return offers(await readReleases(spec.url || DOWNLOADS, context), version, spec.age, context);
  },
});

async function readReleases(base: string, { http }: StepContext): Promise<Catalog> {
  const releases = await getJson(http, `${joinUrl(base, "")}?mode=json&include=all`, downloads);
  // Before 1.21, a line's first release had no third number.
  const plain = (name: string) => name.replace(/^go/, "").replace(/^\d+\.\d+$/, "$&.0");
  const names = new Map(releases.filter(({ stable }) => stable).map(({ version }) => [plain(version), version]));
  return {
    name: "Go",
    versions: [...names.keys()].sort(),
    dateOf: (version) => lastModified(http, joinUrl(base, `${names.get(version)}.src.tar.gz`)),
  };
}
