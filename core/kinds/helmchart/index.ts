import { notFound } from "../../base/errors.ts";
import { displayUrl, isHttp } from "../../clients/http/url.ts";
import { hasManifest } from "../../clients/oci/manifests.ts";
import { parseReference } from "../../clients/oci/reference.ts";
import { openRegistry } from "../../clients/oci/registry.ts";
import { defineKind } from "../../model/kind.ts";
import { sought } from "../fields.ts";
import { choose, offers, semverByDefault } from "../remote/choose.ts";
import { highestWithin, imageOf, readChart } from "./repository.ts";
import { check, isOci, type Spec, spec } from "./spec.ts";

export default defineKind({
  summary: "Finds a version of a Helm chart, or sets a value in a chart and raises the chart's version.",
  spec,
  check,
  reach: ({ url }, { role }) => (role !== "target" && (isHttp(url) || isOci(url)) ? "network" : "files"),

  async source(spec, context) {
    const versionfilter = semverByDefault(spec.versionfilter);
    // Other filters match text, and their patterns were written for the tags.
    const chart = await readChart(spec, context, versionfilter.kind !== "semver" && versionfilter.kind !== "stable");
    if (!chart) throw notFound(noSuchChart(spec));
    return choose(chart, { versionfilter, age: spec.age }, context);
  },

  async condition(spec, context) {
    if (isOci(spec.url)) {
      const version = sought("version", spec.version, context);
      const registry = await openRegistry(imageOf(spec), spec, context);
      const met = await hasManifest(registry, parseReference(version.replaceAll("+", "_")));
      return { met, message: `${registry.name} ${version} ${met ? "exists" : "does not exist"}` };
    }
    const chart = await readChart(spec, context);
    if (!chart) return { met: false, message: noSuchChart(spec) };
    const wanted = spec.version || context.input || "*";
    const version = chart.versions.includes(wanted) ? wanted : highestWithin(wanted, chart.versions);
    return offers(chart, version ?? wanted, spec.age, context);
  },

  target: async (spec, context) => (await import("./target.ts")).target(spec, context),
});

function noSuchChart({ name, url }: Spec): string {
  return `${displayUrl(url) || "index.yaml"} has no chart "${name}"`;
}
