import * as z from "zod";
import { notFound } from "../base/errors.ts";
import { isFinal, PYPI, pypiCatalog } from "../catalogs/pypi/index.ts";
import { ifFound } from "../clients/http/reply.ts";
import { secret, text } from "../model/fields.ts";
import type { StepContext } from "../model/kind.ts";
import { defineKind } from "../model/kind.ts";
import { age } from "../versions/age.ts";
import { versionFilter } from "../versions/filter.ts";
import { checkSought, requiredText, sought } from "./fields.ts";
import { asksForLatest, choose, chooseNamed, offers, readCandidates, renamed } from "./remote/choose.ts";
import { soughtField } from "./remote/fields.ts";

const PRERELEASES: Record<string, string> = { a: "alpha", b: "beta", rc: "rc" };

const spec = z.object({
  name: requiredText("The project, such as requests."),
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
    const project = await readProject(spec, context);
    if (asksForLatest(spec.versionfilter)) {
      const { latest } = project;
      if (!latest) throw notFound(`${spec.name} has no release that is not yanked`);
      if (!project.versions.includes(latest)) throw notFound(`${spec.name} ${latest} is yanked or has no files`);
      return chooseNamed(project, latest, spec, isFinal, context);
    }
    if (spec.versionfilter?.kind === "pep440") return choose(project, spec, context);
    const originals = bySemverName(project.versions);
    const outcome = await choose(renamed(project, originals), spec, context);
    return "value" in outcome && spec.versionfilter?.output !== "version"
      ? { ...outcome, value: originals.get(outcome.value) ?? outcome.value }
      : outcome;
  },

  async condition(spec, context) {
    const wanted = sought("version", spec.version, context);
    const project = (await ifFound(readProject(spec, context))) ?? { name: spec.name, versions: [] };
    const version = project.versions.includes(wanted) ? wanted : bySemverName(project.versions).get(wanted);
    return offers(project, version ?? wanted, spec.age, context);
  },
});

function readProject({ name, url, token }: z.infer<typeof spec>, context: StepContext) {
  return readCandidates(name, pypiCatalog({ name, url: url || PYPI, token }, context), context);
}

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
