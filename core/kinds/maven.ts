import * as z from "zod";
import { notFound } from "../base/errors.ts";
import { MAVEN_CENTRAL, mavenCatalog } from "../catalogs/maven.ts";
import { ifFound, joinUrl } from "../clients/http/reply.ts";
import { displayUrl } from "../clients/http/url.ts";
import { text } from "../model/fields.ts";
import { defineKind, type SourceOutcome, type StepContext } from "../model/kind.ts";
import { age } from "../versions/age.ts";
import { versionFilter } from "../versions/filter.ts";
import { checkSought, requiredText, sought } from "./fields.ts";
import { asksForLatest, choose, chooseNamed, offers, readCandidates } from "./remote/choose.ts";
import { soughtField } from "./remote/fields.ts";
import { firstFound } from "./remote/first-found.ts";

const ANY_VERSION = ">=0.0.0-0";
const UNSTABLE = /[.\d-](snapshot|alpha|beta|milestone|preview|rc|cr|ea|[abm]\d+)(?![a-z])/i;

const spec = z.object({
  repository: text("The only repository to ask. Credentials go in the URL."),
  repositories: z.array(z.string()).optional().describe("Without repository: tried in order, then Maven Central."),
  url: text("Older form: put in front of repository."),
  groupid: requiredText("The artifact's group, such as org.apache.maven."),
  artifactid: requiredText("The artifact's name."),
  version: soughtField,
  versionfilter: versionFilter.optional(),
  age: age.optional(),
});

type Spec = z.infer<typeof spec>;

export default defineKind({
  summary: "Finds a version of a Maven artifact.",
  spec,
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",
  source: (spec, context) => firstFound(repositoriesOf(spec), (url) => chooseIn(url, spec, context)),

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    for (const url of repositoriesOf(spec)) {
      const artifact = await ifFound(readArtifact(url, spec, context));
      if (artifact?.versions.includes(version)) return offers(artifact, version, spec.age, context);
    }
    return { met: false, message: `${spec.groupid}:${spec.artifactid} ${version} does not exist` };
  },
});

function repositoriesOf({ url, repository = "", repositories = [] }: Spec): string[] {
  if (url) return [joinUrl(url, ...repository.split("/").filter(Boolean))];
  if (repository) return [repository];
  const hasCentral = repositories.some((entry) => new URL(joinUrl(entry)).host === new URL(MAVEN_CENTRAL).host);
  return hasCentral ? repositories : [...repositories, MAVEN_CENTRAL];
}

function readArtifact(url: string, { groupid: group, artifactid: id }: Spec, context: StepContext) {
  return readCandidates(`${group}:${id}`, mavenCatalog({ url, group, id }, context), context);
}

async function chooseIn(url: string, spec: Spec, context: StepContext): Promise<SourceOutcome> {
  const artifact = await readArtifact(url, spec, context);
  const { versionfilter: filter, age } = spec;
  // Qualifiers such as `-jre` read as prereleases, so here semver without a pattern takes those too.
  const versionfilter = filter?.kind === "semver" ? { ...filter, pattern: filter.pattern || ANY_VERSION } : filter;
  if (!asksForLatest(filter)) return choose(artifact, { versionfilter, age }, context);
  const latest = artifact.latest ?? artifact.versions.at(-1);
  if (!latest) throw notFound(`${displayUrl(joinUrl(url))} lists no version of ${artifact.name}`);
  return chooseNamed(artifact, latest, spec, (version) => !UNSTABLE.test(version), context);
}
