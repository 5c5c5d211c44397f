import * as z from "zod";
import { golangCatalog } from "../catalogs/golang.ts";
import { text } from "../model/fields.ts";
import { defineKind, type StepContext } from "../model/kind.ts";
import { age } from "../versions/age.ts";
import { versionFilter } from "../versions/filter.ts";
import { checkSought, sought } from "./fields.ts";
import {
  asksForLatest,
  choose,
  inVersionOrder,
  offers,
  readCandidates,
  renamed,
  semverByDefault,
} from "./remote/choose.ts";
import { soughtField } from "./remote/fields.ts";

const DOWNLOADS = "https://go.dev/dl";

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
    const releases = await readReleases(spec.url || DOWNLOADS, context);
    const versionfilter = semverByDefault(spec.versionfilter);
    const versions = asksForLatest(versionfilter) ? inVersionOrder(releases.versions) : releases.versions;
    return choose({ ...releases, versions }, { versionfilter, age: spec.age }, context);
  },

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    return offers(await readReleases(spec.url || DOWNLOADS, context), version, spec.age, context);
  },
});

async function readReleases(url: string, context: StepContext) {
  const releases = await readCandidates("Go", golangCatalog({ url }, context), context);
  // Before 1.21, a line's first release had no third number.
  const plain = (name: string) => name.replace(/^go/, "").replace(/^\d+\.\d+$/, "$&.0");
  const found = renamed(releases, new Map(releases.versions.map((name) => [plain(name), name])));
  return { ...found, versions: found.versions.toSorted() };
}
