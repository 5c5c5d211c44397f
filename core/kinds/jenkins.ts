import * as z from "zod";
import { invalid } from "../base/errors.ts";
import { mavenCatalog } from "../catalogs/maven.ts";
import { text } from "../model/fields.ts";
import { defineKind, type StepContext } from "../model/kind.ts";
import { age } from "../versions/age.ts";
import { checkSought, sought } from "./fields.ts";
import { choose, inVersionOrder, offers, readCandidates } from "./remote/choose.ts";
import { soughtField } from "./remote/fields.ts";

const REPOSITORY = "https://repo.jenkins-ci.org/releases";
const LINES = { stable: /^\d+\.\d+\.\d+$/, weekly: /^\d+\.\d+$/ };

const spec = z.object({
  release: z.enum(["stable", "weekly"]).default("stable").describe("The release line."),
  version: soughtField,
  url: text(`A Maven repository with Jenkins' releases. Default: ${REPOSITORY}.`),
  age: age.optional(),
});

export default defineKind({
  summary: "Finds a stable or weekly release of Jenkins.",
  spec,
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",
  source: async (spec, context) => choose(await readLine(spec, context), { age: spec.age }, context),

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    if (!LINES[spec.release].test(version)) {
      throw invalid(
        `"${version}" is not a ${spec.release} version of Jenkins: stable ones have three numbers, weekly ones two`,
      );
    }
    return offers(await readLine(spec, context), version, spec.age, context);
  },
});

async function readLine({ url, release }: z.infer<typeof spec>, context: StepContext) {
  const catalog = mavenCatalog({ url: url || REPOSITORY, group: "org.jenkins-ci.main", id: "jenkins-war" }, context);
  const artifact = await readCandidates(`Jenkins ${release}`, catalog, context);
  const versions = inVersionOrder(artifact.versions.filter((version) => LINES[release].test(version)));
  return { ...artifact, versions };
}
