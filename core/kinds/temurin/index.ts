import { openApi } from "../../catalogs/temurin.ts";
import { type ConditionOutcome, defineKind, type StepContext } from "../../model/kind.ts";
import { choose } from "../remote/choose.ts";
import { problemIf } from "../remote/fields.ts";
import { type Spec, spec } from "./spec.ts";

const FILES = { installer_url: "binary", checksum_url: "checksum", signature_url: "signature" } as const;

export default defineKind({
  summary: "Finds a release of Eclipse Temurin, or where to download it.",
  spec,
  check: ({ platforms, architecture, operatingsystem, specificversion, featureversion }) => [
    ...problemIf(
      platforms?.length && (architecture || operatingsystem),
      "platforms",
      "cannot be used with architecture or operatingsystem",
    ),
    ...problemIf(specificversion && featureversion, "specificversion", "cannot be used with featureversion"),
  ],
  reach: () => "network",

  async source(spec, context) {
    const api = openApi(context.http, spec);
    const outcome = await choose(await api.releases(), { age: spec.age }, context);
    if (spec.result === "version" || !("value" in outcome)) return outcome;
    return { value: await api.locate(FILES[spec.result], outcome.value) };
  },

  async condition(spec, context) {
    const wanted = { ...spec, specificversion: context.input || spec.specificversion };
    const builds = spec.platforms?.length ? spec.platforms.map((platform) => on(platform, wanted)) : [wanted];
    const outcomes = await Promise.all(builds.map((build) => findBuild(build, context)));
    const unmet = outcomes.filter(({ met }) => !met);
    const told = unmet.length > 0 ? unmet : outcomes;
    return { met: unmet.length === 0, message: told.map(({ message }) => message).join("; ") };
  },
});

function on(platform: string, spec: Spec): Spec {
  const [operatingsystem, architecture] = platform.split("/");
  return { ...spec, operatingsystem, architecture };
}

async function findBuild(spec: Spec, context: StepContext): Promise<ConditionOutcome> {
  const catalog = await openApi(context.http, spec).releases();
  const wanted = spec.specificversion ?? "";
  const versions = catalog.versions.filter((name) => isReleaseOf(name, wanted));
  if (versions.length === 0) return { met: false, message: `${catalog.name} has no release ${wanted}`.trim() };
  const outcome = await choose({ ...catalog, versions }, { age: spec.age }, context);
  if ("heldBack" in outcome) return { met: false, message: outcome.heldBack };
  return { met: true, message: `${catalog.name} has ${outcome.value}` };
}

/** `21.0.4` is part of `jdk-21.0.4+7`, but `21.0.1` is no part of `jdk-21.0.10+7`. */
function isReleaseOf(name: string, version: string): boolean {
  const at = name.indexOf(version);
  return version === "" || (at !== -1 && !/\d/.test(name.charAt(at + version.length)));
}
