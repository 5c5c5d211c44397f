import { type TemurinSettings, temurinCatalog } from "../../catalogs/temurin.ts";
import { badReply, expectSuccess, joinUrl } from "../../clients/http/reply.ts";
import { type ConditionOutcome, defineKind, type StepContext } from "../../model/kind.ts";
import { problemIf } from "../fields.ts";
import { choose, readCandidates } from "../remote/choose.ts";
import { hasAge } from "../remote/fields.ts";
import { API, type Spec, spec } from "./spec.ts";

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
    const outcome = await choose(await readReleases(spec, context), { age: spec.age }, context);
    if (spec.result === "version" || !("value" in outcome)) return outcome;
    return { ...outcome, value: await locate(FILES[spec.result], outcome.value, spec, context) };
  },

  async condition(spec, context) {
    const wanted = { ...spec, specificversion: context.input || spec.specificversion };
    const builds = spec.platforms?.length ? spec.platforms.map((platform) => forPlatform(platform, wanted)) : [wanted];
    const outcomes = await Promise.all(builds.map((build) => findBuild(build, context)));
    const unmet = outcomes.filter(({ met }) => !met);
    const reported = unmet.length > 0 ? unmet : outcomes;
    return { met: unmet.length === 0, message: reported.map(({ message }) => message).join("; ") };
  },
});

function settingsOf(spec: Spec): TemurinSettings {
  const { releaseline, releasetype, featureversion, specificversion } = spec;
  const build = {
    os: spec.operatingsystem || "linux",
    architecture: spec.architecture || "x64",
    image_type: spec.imagetype || "jdk",
    project: spec.project || "jdk",
  };
  // Only `age` can pass over the newest releases.
  const readsAllPages = hasAge(spec.age);
  return { url: spec.url || API, build, releaseline, releasetype, featureversion, specificversion, readsAllPages };
}

function readReleases(spec: Spec, context: StepContext) {
  const catalog = temurinCatalog(settingsOf(spec), context);
  return readCandidates(catalog.label, catalog, context);
}

/** Where the API redirects a download to. */
async function locate(file: string, release: string, spec: Spec, { http }: StepContext): Promise<string> {
  const { url: api, build } = settingsOf(spec);
  const { os, architecture, image_type, project } = build;
  const path = joinUrl(api, file, "version", release, os, architecture, image_type, "hotspot", "normal", "eclipse");
  const reply = await http({ url: `${path}?${new URLSearchParams({ project })}`, followRedirects: false });
  if (reply.status >= 400) expectSuccess(reply);
  if (!reply.headers.location) throw badReply(path, "did not say where the file is");
  return reply.headers.location;
}

function forPlatform(platform: string, spec: Spec): Spec {
  const [operatingsystem, architecture] = platform.split("/");
  return { ...spec, operatingsystem, architecture };
}

async function findBuild(spec: Spec, context: StepContext): Promise<ConditionOutcome> {
  const releases = await readReleases(spec, context);
  const wanted = spec.specificversion ?? "";
  const versions = releases.versions.filter((name) => isReleaseOf(name, wanted));
  if (versions.length === 0) return { met: false, message: `${releases.name} has no release ${wanted}`.trim() };
  const outcome = await choose({ ...releases, versions }, { age: spec.age }, context);
  if ("heldBack" in outcome) return { met: false, message: outcome.heldBack };
  return { met: true, message: `${releases.name} has ${outcome.value}` };
}

/** `21.0.4` is part of `jdk-21.0.4+7`, but `21.0.1` is no part of `jdk-21.0.10+7`. */
function isReleaseOf(name: string, version: string): boolean {
  const at = name.indexOf(version);
  return version === "" || (at !== -1 && !/\d/.test(name.charAt(at + version.length)));
}
