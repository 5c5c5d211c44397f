import * as z from "zod";
import { notFound } from "../../base/errors.ts";
import { npmCatalog } from "../../catalogs/npm.ts";
import { ifFound } from "../../clients/http/reply.ts";
import { secret, text } from "../../model/fields.ts";
import { defineKind, type StepContext } from "../../model/kind.ts";
import { age } from "../../versions/age.ts";
import { versionFilter } from "../../versions/filter.ts";
import { checkSought, requiredText, sought } from "../fields.ts";
import {
  asksForLatest,
  choose,
  chooseNamed,
  inVersionOrder,
  isRelease,
  offers,
  readCandidates,
} from "../remote/choose.ts";
import { hasAge, soughtField } from "../remote/fields.ts";
import { findRegistry } from "./npmrc.ts";

const spec = z.object({
  name: requiredText("The package, such as axios or @scope/name."),
  version: soughtField,
  url: text("The registry. Default: https://registry.npmjs.org."),
  registrytoken: secret("A bearer token for that registry."),
  npmrcpath: text("The file with scoped registries and their tokens. Default: ~/.npmrc."),
  versionfilter: versionFilter.optional(),
  age: age.optional(),
});

export default defineKind({
  summary: "Finds a version of an npm package.",
  spec,
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",

  async source(spec, context) {
    const found = await readPackage(spec, context);
    if (!asksForLatest(spec.versionfilter)) return choose(found, spec, context);
    if (!found.latest) throw notFound(`${spec.name} has no version tagged latest`);
    const ordered = { ...found, versions: inVersionOrder(found.versions) };
    return chooseNamed(ordered, found.latest, spec, isRelease, context);
  },

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    // A package has no document until its first version is published.
    const found = (await ifFound(readPackage(spec, context))) ?? { name: spec.name, versions: [] };
    return offers(found, version, spec.age, context);
  },
});

async function readPackage(settings: z.infer<typeof spec>, context: StepContext) {
  const registry = await findRegistry(settings, context);
  const { name } = settings;
  return readCandidates(name, npmCatalog({ ...registry, name, withDates: hasAge(settings.age) }, context), context);
}
