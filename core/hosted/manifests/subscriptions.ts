/** Which repositories' tags and releases a pipeline's sources read, and starting it when one of them has news. */
import { createHash } from "node:crypto";
import { hasFault } from "../../base/errors.ts";
import type { Masker } from "../../base/text/masker.ts";
import type { Pipeline, Step } from "../../model/pipeline.ts";
import type { Platform } from "../platform.ts";
import { requestRun } from "../run/queue.ts";
import type { HomeRepository } from "../runtime/home-repository.ts";
import { listPipelines, type PipelineRecord } from "../store/pipelines.ts";
import type { RunRecord } from "../store/runs.ts";

/** Keeps a pipeline's record well under the table's 400 KB. */
const MAX_WATCHES = 1000;
const REPOSITORY_NAME = /^[\w.-]{1,100}\/[\w.-]{1,100}$/;

const digestOf = (name: string) => createHash("sha256").update(name.toLowerCase()).digest("base64url").slice(0, 22);

/** A repository that a source's value names is not known before the run, and is left out. */
export function subscriptionsOf(
  pipelines: Pipeline[],
  home: HomeRepository | undefined,
  masker: Masker,
): PipelineRecord["watches"] {
  const names = pipelines.flatMap((pipeline) => pipeline.steps.map((step) => watchedBy(step, pipeline, home) ?? ""));
  const known = new Map(names.filter((name) => REPOSITORY_NAME.test(name)).map((name) => [digestOf(name), name]));
  return [...known].slice(0, MAX_WATCHES).map(([digest, name]) => ({ name: masker.mask(name), digest }));
}

function watchedBy(
  { type, kind, spec, scmId }: Step,
  { scms }: Pipeline,
  home: HomeRepository | undefined,
): string | undefined {
  if (type !== "source") return undefined;
  if (kind === "githubrelease") return nameIn(spec);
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

/** Tries every watcher before it gives up on any. A second delivery gets the same runs. */
export async function startSubscribers(platform: Platform, repository: string, delivery: string): Promise<RunRecord[]> {
  const digest = digestOf(repository);
  const { pipelines } = await listPipelines(platform);
  const watchers = pipelines.filter(({ watches }) => watches.some((watch) => watch.digest === digest));
  const trigger = { type: "webhook", key: delivery } as const;
  const outcomes = await Promise.allSettled(watchers.map(({ id }) => requestRun(platform, id, trigger)));
  return outcomes.flatMap((outcome) => {
    if (outcome.status === "fulfilled") return [outcome.value];
    if (hasFault(outcome.reason, "not-found")) return [];
    throw outcome.reason;
  });
}
