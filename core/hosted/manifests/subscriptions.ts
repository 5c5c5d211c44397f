/** Which repositories' tags and releases a pipeline's sources read. A webhook from one of them starts the pipeline. */
import type { Masker } from "../../base/text/masker.ts";
import type { Pipeline, Step } from "../../model/pipeline.ts";
import type { HomeRepository } from "../runtime/home-repository.ts";
import { type PipelineRecord, repositoryDigest } from "../store/pipelines.ts";

/** Keeps a pipeline's record well under the table's 400 KB. */
const MAX_SUBSCRIPTIONS = 1000;
const REPOSITORY_NAME = /^[\w.-]{1,100}\/[\w.-]{1,100}$/;

/** A repository that a source's value names is not known before the run, and is left out. */
export function subscriptionsOf(
  pipelines: Pipeline[],
  home: HomeRepository | undefined,
  masker: Masker,
): PipelineRecord["watches"] {
  const names = pipelines.flatMap((pipeline) =>
    pipeline.steps.map((step) => repositoryReadBy(step, pipeline, home) ?? ""),
  );
  const known = new Map(
    names.filter((name) => REPOSITORY_NAME.test(name)).map((name) => [repositoryDigest(name), name]),
  );
  return [...known].slice(0, MAX_SUBSCRIPTIONS).map(([digest, name]) => ({ name: masker.mask(name), digest }));
}

function repositoryReadBy(
  { type, kind, spec, scmId }: Step,
  { scms }: Pipeline,
  home: HomeRepository | undefined,
): string | undefined {
  if (type !== "source") return undefined;
  if (kind === "githubrelease" || kind === "gitref") return nameIn(spec);
  if (kind !== "gittag") return undefined;
  return nameIn(spec) ?? nameIn(scmId === undefined ? home : scms[scmId]?.spec);
}

function nameIn(spec: unknown): string | undefined {
  const { owner, repository, url } = (spec ?? {}) as Record<string, unknown>;
  if (typeof owner === "string" && typeof repository === "string") return `${owner}/${repository}`;
  if (typeof url !== "string" || url === "") return undefined;
  const parts = url.trim().split(/[/:]/).filter(Boolean);
  return parts
    .slice(-2)
    .join("/")
    .replace(/\.git$/, "");
}
