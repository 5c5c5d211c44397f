import * as z from "zod";
import { isFinal, readProject } from "../../catalogs/pypi/index.ts";
import { ifFound, notFound } from "../../clients/http/reply.ts";
import { secret } from "../../model/fields.ts";
import { defineKind } from "../../model/kind.ts";
import { age } from "../../versions/age.ts";
import { versionFilter } from "../../versions/filter.ts";
import { asksForLatest, type Catalog, choose, chooseNamed, offers } from "../remote/choose.ts";
import { checkSought, required, sought, soughtField, text } from "../remote/fields.ts";

const PRERELEASES: Record<string, string> = { a: "alpha", b: "beta", rc: "rc" };

const spec = z.object({
  name: required("The project, such as requests."),
  version: soughtField,
  url: text("The index, with PyPI's JSON API or a simple API. Default: https://pypi.org."),
  token: secret("A bearer token for that index."),
  versionfilter: versionFilter.optional(),
  age: age.optional(),
});

export default defineKind({
  summary: "Finds a version of a Python package. Yanked versions do not count.",
  spec,
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",

  async source(spec, context) {
    const catalog = await readProject(context.http, spec);
    if (asksForLatest(spec.versionfilter)) {
      const { latest } = catalog;
      if (!latest) throw notFound(`${spec.name} has no release that is not yanked`);
      if (!catalog.versions.includes(latest)) throw notFound(`${spec.name} ${latest} is yanked or has no files`);
      return chooseNamed(catalog, latest, spec, isFinal, context);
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
    const catalog: Catalog = (await ifFound(readProject(context.http, spec))) ?? { name: spec.name, versions: [] };
    const version = catalog.versions.includes(wanted) ? wanted : bySemverName(catalog.versions).get(wanted);
    return offers(catalog, version ?? wanted, spec.age, context);
  },
});

/** Filters other than pep440 see `2.0rc1` as `2.0.0-rc.1`, a post-release as its base, and no development releases. */
function bySemverName(versions: readonly string[]): Map<string, string> {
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
