import { setImmediate as turn } from "node:timers/promises";
import { invalid } from "../../base/errors.ts";
import type { Masker } from "../../base/text/masker.ts";
import { crawlerSchemas } from "../../discovery/registry.ts";
import { expandAutodiscovery } from "../../engine/autodiscovery.ts";
import { createRun } from "../../engine/run.ts";
import type { Journal } from "../../engine/types.ts";
import { type FileReader, findManifests } from "../../manifest/find.ts";
import { loadManifests } from "../../manifest/load.ts";
import type { InputFile, LoadedManifests, Pipeline } from "../../model/pipeline.ts";
import type { Host } from "../platform.ts";
import { type HomeRepository, homeScm, openHomeTree, resolveHomeRepository } from "../runtime/home-repository.ts";
import { hostedServices } from "../runtime/services.ts";
import type { Definition, PipelineRecord, Source } from "../store/pipelines.ts";
import { isPartial, repositoryFiles, uploadedFiles } from "./files.ts";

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

/** Reads a pipeline's manifests and values, and renders them with its secrets as the whole environment. Nothing is masked. */
export async function loadPipeline(
  { manifests, values, repository, branch }: Definition & Pick<PipelineRecord, "repository" | "branch">,
  { host, secrets, masker, journal, now, limitMs, discover = true }: LoadOptions,
): Promise<LoadedManifests & { home?: HomeRepository }> {
  const services = hostedServices(host, { secrets }, masker, now);
  const run = createRun({ pipelines: [], options: { mode: "diff", commit: false, push: false }, services, journal });
  const home = repository === undefined ? undefined : await resolveHomeRepository(repository, branch, run);
  const paths = manifests.filter((source) => typeof source === "string");
  const uploads = manifests.filter((source) => typeof source !== "string");
  const uploaded = uploads.map(({ path }) => path).filter((path) => !isPartial(path));
  const homeFiles = repositoryFiles(() => run.shared("home", () => openHomeTree(home, run)));
  const found = [
    ...(paths.length > 0 || uploads.length === 0 ? [await homeFiles.find(paths)] : []),
    ...(uploaded.length > 0 ? [await findManifests(uploaded, uploadedFiles(uploads))] : []),
  ];
  const loaded = await loadManifests({
    manifests: found.flatMap(({ manifests }) => manifests),
    values: await Promise.all(values.map((source) => readValues(source, homeFiles))),
    inlineValues: [],
    env: secrets,
    masker,
    now,
    crawlers: crawlerSchemas,
    beforeFile: yieldWithin(limitMs, now),
  });
  const searchProblems = found.flatMap(({ problems }) => problems);
  const problems = [...searchProblems, ...loaded.problems];
  if (loaded.pipelines.length + loaded.rejected.length === 0) {
    throw invalid(["no manifest was loaded", ...problems.map(({ file, message }) => `${file}: ${message}`)].join("; "));
  }
  // Nobody watches a scheduled run's warnings, so a path that has gone missing fails it.
  const missing = searchProblems
    .filter(({ severity }) => severity === "error")
    .map(({ file, message }) => ({ name: file, place: { file }, error: `${file}: ${message}` }));
  const pipelines = loaded.pipelines.map((pipeline) => withLocalScm(pipeline, home));
  const context = { ...run, services: hostedServices(host, { secrets, home }, masker, now) };
  const expanded = discover
    ? await expandAutodiscovery(pipelines, context, { throwTransient: true })
    : { pipelines, rejected: [] };
  return {
    pipelines: expanded.pipelines,
    rejected: [...loaded.rejected, ...missing, ...expanded.rejected],
    problems,
    home,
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
