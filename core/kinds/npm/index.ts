import * as z from "zod";
import { bearer, ifFound, joinUrl, jsonOf, notFound } from "../../clients/http/reply.ts";
import { secret } from "../../model/fields.ts";
import { defineKind, type StepContext } from "../../model/kind.ts";
import { age } from "../../versions/age.ts";
import { versionFilter } from "../../versions/filter.ts";
import { asksForLatest, choose, chooseNamed, inVersionOrder, isRelease, offers } from "../remote/choose.ts";
import { checkSought, hasAge, required, sought, soughtField, text } from "../remote/fields.ts";
import { findRegistry } from "./npmrc.ts";

/** Far smaller than the full document, but without dates. */
const ABBREVIATED = "application/vnd.npm.install-v1+json; q=1.0, application/json; q=0.8, */*";

const spec = z.object({
  name: required("The package, such as axios or @scope/name."),
  version: soughtField,
  url: text("The registry. Default: https://registry.npmjs.org."),
  registrytoken: secret("A bearer token for that registry."),
  npmrcpath: text("The file with scoped registries and their tokens. Default: ~/.npmrc."),
  versionfilter: versionFilter.optional(),
  age: age.optional(),
});

/** A package that was unpublished keeps its document, with only `time`. */
const packument = z
  .object({
    "dist-tags": z.object({ latest: z.string().nullish() }).nullish(),
    versions: z.record(z.string(), z.unknown()).nullish(),
    time: z.record(z.string(), z.unknown()).nullish(),
  })
  .refine(({ versions, time }) => versions || time, "is not a package's document");

export default defineKind({
  summary: "Finds a version of an npm package.",
  spec,
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",

  async source(spec, context) {
    const catalog = await readPackage(spec, context);
    if (!asksForLatest(spec.versionfilter)) return choose(catalog, spec, context);
    if (!catalog.latest) throw notFound(`${spec.name} has no version tagged latest`);
    const ordered = { ...catalog, versions: inVersionOrder(catalog.versions) };
    return chooseNamed(ordered, catalog.latest, spec, isRelease, context);
  },

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    // A package has no document until its first version is published.
    const catalog = (await ifFound(readPackage(spec, context))) ?? { name: spec.name, versions: [] };
    return offers(catalog, version, spec.age, context);
  },
});

async function readPackage(settings: z.infer<typeof spec>, context: StepContext) {
  const { url, token } = await findRegistry(settings, context);
  const accept = hasAge(settings.age) ? "application/json" : ABBREVIATED;
  const headers = { accept, ...bearer(token) };
  const ask = (...path: string[]) => context.http({ url: joinUrl(url, ...path), headers });
  let reply = await ask(...settings.name.split("/"));
  // npm itself escapes a scope's slash. Some registries take only that form, and some web servers refuse it.
  if (settings.name.includes("/") && [400, 404, 405].includes(reply.status)) {
    const escaped = await ask(settings.name);
    if (reply.status !== 404 || escaped.status !== 400) reply = escaped;
  }
  const data = jsonOf(reply, packument);
  return {
    name: settings.name,
    versions: Object.keys(data.versions ?? {}).sort(),
    latest: data["dist-tags"]?.latest,
    dateOf: (version: string) => z.string().safeParse(data.time?.[version]).data,
  };
}
