/** Which of a pipeline's sources the watcher asks, and how their answers are compared. */
import { createHash } from "node:crypto";
import type { Environment } from "../../base/environment.ts";
import type { Masker } from "../../base/text/masker.ts";
import { cloneUrl, endpointsFor } from "../../clients/github/endpoints.ts";
import type { StepResult } from "../../engine/types.ts";
import { fill, sourceValues } from "../../engine/values.ts";
import type { Pipeline, Step } from "../../model/pipeline.ts";
import { sourcesIn } from "../../model/placeholders.ts";
import { type ScmSpec, specOf } from "../../model/scm.ts";
import type { Age } from "../../versions/age.ts";
import { parseDuration } from "../../versions/time/duration.ts";
import { type HomeRepository, homeScm } from "../runtime/home-repository.ts";
import type { WatchedSource } from "../store/watches.ts";

/** The fields of any kind's spec that matter here. */
interface CommonSpec {
  file?: string;
  files?: string[];
  url?: string;
  username?: string;
  password?: string;
  age?: Age;
}

export interface SourceOrigin {
  /** Each pipeline, with its steps' results if it has run. */
  runs: { pipeline: Pipeline; results: readonly (StepResult | undefined)[] }[];
  home: HomeRepository | undefined;
  env: Environment;
  masker: Masker;
}

export const digestOf = (value: unknown) =>
  createHash("sha256").update(JSON.stringify(value)).digest("base64url").slice(0, 16);

/** Equal for sources that ask the same thing. */
export const questionOf = ({ kind, spec, transformers, byTagList }: WatchedSource) =>
  digestOf([kind, spec, transformers, byTagList]);

/** Undefined for a failure. Which version `age` holds back is no part of the answer. */
export const answerOf = ({ status, value }: StepResult) => (status === "failed" ? undefined : digestOf([value]));

export function hasAgeLimit({ spec }: WatchedSource): boolean {
  const { age } = spec as CommonSpec;
  return Boolean(age?.minimum || age?.maximum);
}

/**
 * The sources to watch by `questionOf`, each with its result if the run asked exactly that.
 * `isComplete` is false when one is missing because it needs the value of a source that has none.
 */
export async function watchableSources({ runs, home, env, masker }: SourceOrigin) {
  const found = new Map<string, { source: WatchedSource; result?: StepResult }>();
  let isComplete = true;
  for (const { pipeline, results } of runs) {
    const values = sourceValues(pipeline, results);
    for (const [at, step] of pipeline.steps.entries()) {
      if (!isWatchable(step, pipeline)) continue;
      const scm = step.scmId === undefined ? home && homeScm(home) : pipeline.scms[step.scmId];
      const parts = { spec: step.spec, transformers: step.transformers, scm: step.reach === "network" ? null : scm };
      const hasValues = sourcesIn(parts, pipeline).every((id) => values.has(id));
      const filled = hasValues ? await fill(parts, pipeline, values).catch(() => undefined) : undefined;
      isComplete &&= filled !== undefined;
      if (!filled) continue;

      const name = masker.mask(await fill(step.name || step.id, pipeline, new Map())).slice(0, 100);
      const source =
        step.reach === "network"
          ? { name, kind: step.kind, spec: filled.spec, transformers: filled.transformers }
          : tagListing(name, filled.spec as CommonSpec, filled.scm ? specOf(filled.scm) : undefined, env);
      if (!source) continue;
      const result =
        step.reach === "network" && wasAsked(results[at], step, results, pipeline) ? results[at] : undefined;
      if (result || !found.has(questionOf(source))) found.set(questionOf(source), { source, result });
    }
  }
  return { found, isComplete };
}

/** Whether a step met a server that was down. A watched look-up does not count: its next answer starts a run anyway. */
export function metOutage(runs: SourceOrigin["runs"]): boolean {
  return runs.some(({ pipeline, results }) =>
    pipeline.steps.some(
      (step, at) => results[at]?.isTransient && !(step.reach === "network" && isWatchable(step, pipeline)),
    ),
  );
}

/** A source is skipped when `age` holds every version back, but also when a step that it depends on did not pass. */
function wasAsked(
  result: StepResult | undefined,
  { dependsOn }: Step,
  results: readonly (StepResult | undefined)[],
  { steps }: Pipeline,
): boolean {
  if (result?.status !== "skipped") return result !== undefined;
  return dependsOn.every(({ type, id }) => {
    const status = results[steps.findIndex((step) => step.type === type && step.id === id)]?.status;
    return status === "success" || status === "changed";
  });
}

/** A document behind a URL is no list of versions: it may differ at each request. */
function isWatchable(
  { type, kind, reach, spec, scmId, defect, skipReason, isSecret }: Step,
  { steps }: Pipeline,
): boolean {
  if (type !== "source" || defect || skipReason || isSecret) return false;
  const { file, files, url } = (spec ?? {}) as CommonSpec;
  if (kind !== "gittag") return reach === "network" && kind !== "http" && !file && !files;
  // A pipeline that tags the repository whose tags it reads would start itself for ever.
  const tagsIt = (step: Step) =>
    step.type === "target" && step.kind === kind && step.scmId === scmId && (step.spec as CommonSpec)?.url === url;
  return !steps.some(tagsIt);
}

/** The watcher has no git, so for a `gittag` source that needs it or an scm, it watches the names of the tags. */
function tagListing(name: string, spec: CommonSpec, scm: ScmSpec | undefined, env: Environment) {
  const { url, username, password } = spec.url ? spec : scm ? addressOf(scm, env) : spec;
  if (!url || !/^https?:\/\//i.test(url)) return undefined;
  return {
    name,
    kind: "gittag",
    spec: { url, username, password, lsremote: true, versionfilter: { kind: "lex" } },
    transformers: [],
    byTagList: { minimumAgeMs: spec.age?.minimum ? parseDuration(spec.age.minimum) : undefined },
  };
}

function addressOf(scm: ScmSpec, env: Environment): CommonSpec {
  if (scm.kind === "git") return scm;
  const url = cloneUrl(endpointsFor(env, scm.url), { owner: scm.owner, repo: scm.repository });
  // A variable's token is for the service's own GitHub, which a manifest's `url` may not be.
  const isOwnGitHub = url.startsWith(`${endpointsFor(env).serverUrl}/`);
  return { url, password: scm.token || (isOwnGitHub ? env.UPDATECLI_GITHUB_TOKEN || env.GITHUB_TOKEN : undefined) };
}
