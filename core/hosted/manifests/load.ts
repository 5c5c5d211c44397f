import { setImmediate as turn } from "node:timers/promises";
import { invalid } from "../../base/errors.ts";
import type { Masker } from "../../base/text/masker.ts";
import { crawlerSchemas } from "../../discovery/registry.ts";
import { expandAutodiscovery } from "../../engine/autodiscovery.ts";
import { createRun } from "../../engine/run.ts";
import type { Journal } from "../../engine/types.ts";
import type { FileReader } from "../../manifest/find.ts";
import { loadManifests } from "../../manifest/load.ts";
import type { InputFile, LoadedManifests, Pipeline } from "../../model/pipeline.ts";
import type { Host } from "../platform.ts";
import { type HomeRepository, homeScm, openHomeTree, resolveHomeRepository } from "../runtime/home-repository.ts";
import { hostedServices } from "../runtime/services.ts";
import type { Definition, PipelineRecord, Source } from "../store/pipelines.ts";
import { repositoryFiles } from "./files.ts";
import { findDefined } from "./find.ts";

interface LoadOptions {
  host: Host;
  secrets: Record<string, string>;
  masker: Masker;
  /** Pins the home repository's commit, so that steps see the tree that their manifests came from. */
  journal: Journal;
  now(): number;
  /** How long rendering and checking may take in all. Each template has its own limits too. */
  limitMs: number;
  /** Whether to run the crawlers of `autodiscovery`, which reads much of a repository. Default: true. */
  discover?: boolean;
}

/**
 * Reads a pipeline's manifests and values, and renders them. Their whole environment is `variables`: the pipeline's
 * secrets, and what its compose file sets. Nothing is masked.
 */
export async function loadPipeline(
  { manifests, values, compose, repository, branch }: Definition & Pick<PipelineRecord, "repository" | "branch">,
  { host, secrets, masker, journal, now, limitMs, discover = true }: LoadOptions,
): Promise<LoadedManifests & { home?: HomeRepository; variables: Record<string, string> }> {
  const services = hostedServices(host, { secrets }, masker, now);
  const run = createRun({ pipelines: [], options: { mode: "diff", commit: false, push: false }, services, journal });
  const home = repository === undefined ? undefined : await resolveHomeRepository(repository, branch, run);
  const homeFiles = repositoryFiles(() => run.shared("home", () => openHomeTree(home, run)));
  const found = await findDefined({ manifests, compose }, homeFiles, { ...services, env: secrets });
  const loaded = await loadManifests({
    manifests: found.manifests,
    values: await Promise.all(values.map((source) => readValues(source, homeFiles))),
    inlineValues: [],
    env: found.env,
    masker,
    now,
    crawlers: crawlerSchemas,
    beforeFile: yieldWithin(limitMs, now),
  });
  const problems = [...found.problems, ...loaded.problems];
  if (loaded.pipelines.length + loaded.rejected.length === 0) {
    throw invalid(["no manifest was loaded", ...problems.map(({ file, message }) => `${file}: ${message}`)].join("; "));
  }
  // Nobody watches a scheduled run's warnings, so a path that has gone missing fails it.
  const missing = found.problems
    .filter(({ severity }) => severity === "error")
    .map(({ file, message }) => ({ name: file, place: { file }, error: `${file}: ${message}` }));
  const pipelines = loaded.pipelines.map((pipeline) => withLocalScm(pipeline, home));
  const variables = Object.fromEntries(Object.entries(found.env).map(([name, value = ""]) => [name, value]));
  const context = { ...run, services: hostedServices(host, { secrets: variables, home }, masker, now) };
  const expanded = discover
    ? await expandAutodiscovery(pipelines, context, { throwTransient: true })
    : { pipelines, rejected: [] };
  return {
    pipelines: expanded.pipelines,
    rejected: [...loaded.rejected, ...missing, ...expanded.rejected],
    problems,
    home,
    variables,
  };
}

/** Lets the service answer others between manifests, and gives up on a set that takes too long. */
function yieldWithin(limitMs: number, now: () => number): () => Promise<void> {
  let started: number | undefined;
  return async () => {
    started ??= now();
    await turn();
    if (now() - started > limitMs) throw invalid(`loading the manifests takes over the limit of ${limitMs / 1000} s`);
  };
}

async function readValues(source: Source, homeFiles: FileReader): Promise<InputFile> {
  if (typeof source !== "string") return { path: source.path, bytes: Buffer.from(source.content) };
  const file = await homeFiles.read(source);
  if (!file) throw invalid(`the values file ${source} is not in the home repository`);
  return { path: source, bytes: file.bytes };
}

/** `scmid: local` means the repository of the current folder. */
function withLocalScm(pipeline: Pipeline, home: HomeRepository | undefined): Pipeline {
  const isUsed = [...pipeline.steps, ...pipeline.actions, pipeline.autodiscovery ?? { scmId: undefined }].some(
    ({ scmId }) => scmId === "local",
  );
  if (!isUsed || Object.hasOwn(pipeline.scms, "local")) return pipeline;
  if (!home) throw invalid(`${pipeline.place.file}: "scmid: local" needs a home repository`);
  return { ...pipeline, scms: { ...pipeline.scms, local: homeScm(home) } };
}
