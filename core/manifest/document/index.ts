import { posix } from "node:path";
import { sha256Of } from "../../base/sha256.ts";
import type { ManifestFile, Pipeline, Place } from "../../model/pipeline.ts";
import { hasPlaceholder, showPlaceholders, sourcesIn } from "../../model/placeholders.ts";
import type { Tokens } from "../../template/expression.ts";
import type { YamlNode } from "../../template/yaml.ts";
import { IS_COMPOSE_FILE } from "../compose-names.ts";
import { type Part, partAt, type Reader } from "../reader/index.ts";
import { manifestKeys } from "../schema.ts";
import { namedSecrets } from "../secrets.ts";
import { isNewerUpdatecli, MATCHED_UPDATECLI } from "../updatecli-version.ts";
import { type CrawlerSchemas, readAutodiscovery } from "./autodiscovery.ts";
import { asUpdatecliSeesIt, type Rendering, resolveReferences } from "./references.ts";
import { ScmReader } from "./scms.ts";
import { readSteps } from "./steps.ts";

/** A pipeline before the manifests are put in order. */
export interface Document {
  pipeline: Pipeline;
  /** The manifest's `id`, which is not the pipeline's. */
  id: string | undefined;
  dependsOn: { id: string; place: Place }[];
}

export const defaultName = (path: string) => posix.basename(path).toUpperCase();

/** Reads as much as it can, so that one pass shows every problem. The result is usable only if `reader` has no fatal error. */
export async function readDocument(
  node: YamlNode | undefined,
  file: ManifestFile,
  rendering: Rendering,
  reader: Reader,
  crawlers: CrawlerSchemas | undefined,
): Promise<Document> {
  const root: Part = { node, label: "", at: node?.at ?? 0 };
  const id = await pipelineIdOf(root, file, rendering.tokens, reader);
  const expressions = await resolveReferences(root, rendering, reader);
  const keys =
    (node && node.type !== "map"
      ? reader.reject(root, "a manifest must be a map, with keys such as sources and targets")
      : reader.require(root, manifestKeys, "outside").data) ?? {};
  if (keys.title) reader.warn(partAt(root, "title"), 'has no effect; write "name"');
  if (keys.version) checkVersion(keys.version, partAt(root, "version"), reader);
  const policies = partAt(root, "policies");
  if (policies.node) reader.reject({ ...policies, label: "" }, IS_COMPOSE_FILE);

  const scmReader = new ScmReader(reader);
  await scmReader.readDeclared(root);
  const steps = await readSteps(root, { reader, scmReader, expressions });
  const autodiscovery = await readAutodiscovery(partAt(root, "autodiscovery"), crawlers, scmReader, reader);
  for (const problem of reader.problems) problem.message = showPlaceholders(problem.message, { expressions });
  for (const step of steps) if (step.defect) step.defect = showPlaceholders(step.defect, { expressions });
  const credentials = sourcesIn([reader.secretFields, steps.map(namedSecrets)], { expressions });
  for (const step of steps) if (step.type === "source" && credentials.includes(step.id)) step.isSecret = true;

  const start = reader.placeOf(root.at);
  const pipeline: Pipeline = {
    id,
    name: keys.name || defaultName(file.path),
    place: start.file === file.path ? start : { file: file.path, line: 1 },
    labels: keys.labels ?? {},
    after: [],
    steps,
    scms: Object.fromEntries(scmReader.scms),
    actions: scmReader.actions,
    expressions,
    ...(autodiscovery && { autodiscovery }),
  };
  const dependsOn = (keys.dependson ?? []).map((other, at) => {
    return { id: other, place: reader.placeOf(partAt(root, "dependson", at).at) };
  });
  return { pipeline, id: keys.id, dependsOn };
}

/** Exactly Updatecli's, since it names the branch: a different one would double every open pull request. */
async function pipelineIdOf(root: Part, file: ManifestFile, tokens: Tokens, reader: Reader): Promise<string> {
  const textOf = ({ node }: Part) => (node?.type === "scalar" ? node.text : "");
  const written = partAt(root, "pipelineid");
  if (hasPlaceholder(textOf(written))) {
    reader.warn(
      written,
      "is fixed before any source runs, so the branch is named after the placeholder, not the value",
    );
  }
  const id = await asUpdatecliSeesIt(textOf(written), tokens);
  return id || sha256Of((await asUpdatecliSeesIt(textOf(partAt(root, "name")), tokens)) || file.bytes);
}

function checkVersion(version: string, part: Part, reader: Reader): void {
  const isNewer = isNewerUpdatecli(version);
  if (isNewer === undefined) reader.reject(part, `"${version}" is not a version`);
  if (isNewer)
    reader.reject(part, `the manifest needs Updatecli ${version}, and Bumpline matches ${MATCHED_UPDATECLI}`);
}
