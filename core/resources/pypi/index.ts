import { compare, explain } from "@renovatebot/pep440";
import * as z from "zod";
import { age } from "../../versions/age.ts";
import { versionFilter } from "../../versions/filter.ts";
import { secret } from "../fields.ts";
import { defineKind, type StepContext } from "../kind.ts";
import { asksForLatest, choose, chooseNamed, offers } from "../remote/catalog.ts";
import { checkSought, required, sought, soughtField, text } from "../remote/fields.ts";
import { getJson, notFound, urlOf } from "../remote/reply.ts";

const PRERELEASES: Record<string, string> = { a: "alpha", b: "beta", rc: "rc" };

const spec = z.object({
  name: required("The project, such as requests."),
  version: soughtField,
  url: text("An index with PyPI's JSON API. Default: https://pypi.org."),
  token: secret("A bearer token for that index."),
  versionfilter: versionFilter.optional(),
  age: age.optional(),
});

const file = z.object({
  yanked: z.union([z.boolean(), z.string()]).nullish(),
  upload_time_iso_8601: z.string().nullish(),
});
const project = z.object({ info: z.object({ version: z.string() }), releases: z.record(z.string(), z.array(file)) });

export default defineKind({
  summary: "Finds a version of a Python package. Yanked versions do not count.",
  spec,
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",

  async source(spec, context) {
    const catalog = await readProject(spec, context);
    if (asksForLatest(spec.versionfilter)) {
      const { latest } = catalog;
      if (!catalog.versions.includes(latest)) throw notFound(`${spec.name} ${latest} is yanked or has no files`);
      return chooseNamed(catalog, latest, spec, (version) => explain(version)?.is_prerelease === false, context);
    }
    if (spec.versionfilter?.kind === "pep440") return choose(catalog, spec, context);
    const originals = bySemverName(catalog.versions);
    const original = (name: string) => originals.get(name) ?? name;
    const dateOf = (name: string) => catalog.dateOf(original(name));
    const outcome = await choose({ name: spec.name, versions: [...originals.keys()], dateOf }, spec, context);
    return "value" in outcome && spec.versionfilter?.output !== "version"
      ? { value: original(outcome.value) }
      : outcome;
  },

  async condition(spec, context) {
    const wanted = sought("version", spec.version, context);
    const catalog = await readProject(spec, context);
    const version = catalog.versions.includes(wanted) ? wanted : bySemverName(catalog.versions).get(wanted);
    return offers(catalog, version ?? wanted, spec.age, context);
  },
});

async function readProject({ name, url, token }: z.infer<typeof spec>, context: StepContext) {
  const data = await getJson(context.http, urlOf(url || "https://pypi.org", "pypi", name, "json"), project, token);
  const releases = new Map(Object.entries(data.releases).filter(([, files]) => files.some(({ yanked }) => !yanked)));
  const names = [...releases.keys()];
  return {
    name,
    versions: [...names.filter((name) => !explain(name)), ...names.filter((name) => explain(name)).sort(compare)],
    latest: data.info.version,
    // Wheels can be added long after a release, so its first file dates it.
    dateOf: (version: string) =>
      releases
        .get(version)
        ?.flatMap((file) => file.upload_time_iso_8601 ?? [])
        .sort()[0],
  };
}

/** Filters other than pep440 see `2.0rc1` as `2.0.0-rc.1`, a post-release as its base, and no development releases. */
function bySemverName(versions: string[]): Map<string, string> {
  const originals = new Map<string, string>();
  for (const version of versions) {
    const [, base, stage, number] = /^(\d+(?:\.\d+)*)(a|b|rc|\.post|\.dev)(\d+)$/.exec(version) ?? [];
    if (!base || !stage) originals.set(version, version);
    else if (stage !== ".dev") {
      const padded = base.split(".").length < 3 ? `${base}.0` : base;
      // A post-release takes the place of its base, however that is spelled.
      if (stage === ".post") originals.delete(base);
      originals.set(stage === ".post" ? padded : `${padded}-${PRERELEASES[stage]}.${number}`, version);
    }
  }
  return originals;
}
