import { posix } from "node:path";
import type { Environment } from "../base/environment.ts";
import { invalid, messageOf } from "../base/errors.ts";
import { looksSecret, type Masker } from "../base/text/masker.ts";
import type { InputFile, LoadedManifests, ManifestFile, Place, Problem } from "../model/pipeline.ts";
import { showPlaceholders } from "../model/placeholders.ts";
import { Tokens } from "../template/expression.ts";
import { Budget } from "../template/limits.ts";
import { render } from "../template/render.ts";
import { TemplateError } from "../template/syntax/tree.ts";
import { type Dict, deepCopy } from "../template/values.ts";
import { isNull, parseYaml } from "../template/yaml.ts";
import { IS_COMPOSE_FILE, isComposeName } from "./compose-names.ts";
import type { CrawlerSchemas } from "./document/autodiscovery.ts";
import { type Document, defaultName, readDocument } from "./document/index.ts";
import { orderPipelines } from "./order.ts";
import { Reader } from "./reader/index.ts";
import { hideLikelySecrets, hideUrlPasswords } from "./secrets.ts";
import { SourceText } from "./source-map.ts";
import { NO_CUE } from "./unsupported.ts";
import { readValues, type ValuesSource } from "./values.ts";

/** Its own values, from a policy or a compose file, are weaker than those that all manifests get. */
export type ManifestWithValues = ManifestFile & { values?: readonly ValuesSource[] };

export interface LoadInput {
  manifests: readonly ManifestWithValues[];
  /** Weakest first. */
  values: readonly InputFile[];
  /** YAML or JSON texts, stronger than the files. */
  inlineValues: readonly string[];
  env: Environment;
  /** Learns every credential that loading comes across. */
  masker: Masker;
  /** Epoch milliseconds. */
  now: () => number;
  /** Without them, a manifest that has `autodiscovery` is rejected. */
  crawlers?: CrawlerSchemas;
  /** Awaited before each manifest: a server can yield to other requests, or throw to stop. */
  beforeFile?(): Promise<void>;
}

interface Outcome extends Omit<LoadedManifests, "pipelines"> {
  documents: Document[];
}

/** No manifest may see what another did to the values. */
const CHANGES_MAPS = /\b(set|unset|merge|mustMerge)/;

/** Renders, parses and checks manifests, with no I/O. Bad input never throws: it becomes problems. */
export async function loadManifests(input: LoadInput): Promise<LoadedManifests> {
  const valuesWith = (own: readonly ValuesSource[] = []) =>
    readValues([...own, ...input.values], input.inlineValues, input.masker);
  const ownValues = new Set([undefined, ...input.manifests.map(({ values }) => values)]);
  const merged = new Map([...ownValues].map((own) => [own, valuesWith(own)]));
  const problems = [...merged.values()].flatMap((read) => read.problems);
  const outcome: Outcome = { documents: [], rejected: [], problems };
  for (const file of input.manifests) {
    await input.beforeFile?.();
    const { values, problems } = merged.get(file.values) ?? valuesWith(file.values);
    const badValues = problems.filter(({ severity }) => severity === "error");
    if (badValues.length === 0) await loadFile(file, values, input, outcome);
    else outcome.rejected.push(rejection(defaultName(file.path), { file: file.path }, badValues));
  }

  // As in Updatecli, nothing runs when the order is unknown.
  const ordered = orderPipelines(outcome.documents);
  const pipelines = ordered.problems.length === 0 ? ordered.pipelines : [];
  for (const { pipeline } of ordered.problems.length === 0 ? [] : outcome.documents) {
    outcome.rejected.push(rejection(showPlaceholders(pipeline.name, pipeline), pipeline.place, ordered.problems));
  }

  const mask = (text: string) => input.masker.mask(text);
  // A `range` repeats its mistakes, and a partial's show once for each manifest.
  const distinct = new Map([...problems, ...ordered.problems].map((problem) => [JSON.stringify(problem), problem]));
  return {
    pipelines,
    rejected: outcome.rejected.map((one) => ({ ...one, name: mask(one.name), error: mask(one.error) })),
    problems: [...distinct.values()].map((problem) => ({ ...problem, message: mask(problem.message) })),
  };
}

const MAX_CAUSES = 10;

function rejection(name: string, place: Place, causes: readonly Problem[]): LoadedManifests["rejected"][number] {
  const lines = causes
    .slice(0, MAX_CAUSES)
    .map(({ file, line, message }) => `${file}${line ? `:${line}` : ""}: ${message}`);
  if (causes.length > MAX_CAUSES) lines.push(`and ${causes.length - MAX_CAUSES} more`);
  return { name, place, error: lines.join("\n") };
}

async function loadFile(file: ManifestFile, values: Dict, input: LoadInput, outcome: Outcome): Promise<void> {
  const { masker, now } = input;
  const [tokens, budget] = [new Tokens(), new Budget()];
  const variables = new Map<string, string>();
  const env = (name: string) => variables.set(name, readEnv(name, input)).get(name) ?? "";
  const problems: Problem[] = [];
  let placeOf: (at: number) => Place = () => ({ file: file.path });
  try {
    if (file.path.endsWith(".cue")) throw invalid(NO_CUE);
    if (isComposeName(posix.basename(file.path))) throw invalid(IS_COMPOSE_FILE);
    const source = new SourceText([...file.partials, file]);
    placeOf = (at) => source.placeOf(at);
    const root = CHANGES_MAPS.test(source.text) ? deepCopy(values) : values;
    const { text, spans, warnings } = await render(source.text, root, tokens, { env, now }, budget);
    for (const { message, at } of warnings) problems.push({ ...placeOf(at), severity: "warning", message });
    placeOf = (at) => source.placeOfOutput(at, spans);
    const nodes = parseYaml(text, (message, at) => problems.push({ ...placeOf(at), severity: "warning", message }));
    const written = nodes.filter((node) => !isNull(node));
    // A template may switch a whole manifest off; any other empty file is a mistake.
    if (nodes.length === 0 && !source.text.includes("{{")) {
      problems.push({ file: file.path, severity: "warning", message: "skipped: the file holds no manifest" });
    }

    // A file that a template leaves with nothing but `---` is one pipeline with nothing to do.
    for (const node of written.length === 0 && nodes.length > 0 ? [undefined] : written) {
      if (node) hideLikelySecrets(node, masker);
      const reader = new Reader(placeOf, masker, variables);
      const document = await readDocument(node, file, { tokens, budget, now }, reader, input.crawlers);
      const { pipeline } = document;
      if (reader.fatalErrors.length === 0) outcome.documents.push(document);
      else
        outcome.rejected.push(rejection(showPlaceholders(pipeline.name, pipeline), pipeline.place, reader.fatalErrors));
      for (const problem of reader.problems) problems.push(problem);
    }
  } catch (error) {
    const place = error instanceof TemplateError ? placeOf(error.at) : { file: file.path };
    const problem: Problem = { ...place, severity: "error", message: showPlaceholders(messageOf(error), tokens) };
    problems.push(problem);
    outcome.rejected.push(rejection(defaultName(file.path), { file: file.path }, [problem]));
  }
  const rank = (problem: Problem) => Number(problem.file === file.path);
  problems.sort((a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0));
  for (const problem of problems) outcome.problems.push(problem);
}

function readEnv(name: string, { env, masker }: LoadInput): string {
  const value = (Object.hasOwn(env, name) && env[name]) || "";
  if (looksSecret(name, value)) masker.add(value);
  hideUrlPasswords(value, masker);
  return value;
}
