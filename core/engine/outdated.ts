/** Looks up the latest version of each discovered dependency, with the sources that an update would use. */
import { messageOf } from "../base/errors.ts";
import type { Discovered } from "../discovery/crawl.ts";
import { EXPRESSIONS } from "../discovery/crawler.ts";
import { editSpecs, isUpdatable, type Updatable } from "../discovery/edit-specs.ts";
import { sourcesOf, withKnownVersion } from "../discovery/pipeline.ts";
import { isDowngrade, newText } from "../kinds/version/edit.ts";
import type { VersionSpec } from "../kinds/version/spec.ts";
import type { Pipeline } from "../model/pipeline.ts";
import { fillPlaceholders } from "../model/placeholders.ts";
import { measureStep } from "../versions/step.ts";
import { memoryJournal } from "./journal.ts";
import { createRun, pipelineResults } from "./run.ts";
import { runSteps } from "./scheduler.ts";
import type { Services, StepResult } from "./types.ts";

/** Nothing in it is masked. `update` is absent when the file would stay as it is. */
export type Lookup =
  { latest: string; update?: "major" | "minor" | "patch" | "digest" } | { skipped: string; failed?: true };

/** Equal questions are asked once, and no file is read or written. */
export async function lookUpLatest(
  dependencies: readonly Discovered[],
  services: Services,
  onProgress?: (done: number, total: number) => void,
): Promise<Map<Discovered, Lookup>> {
  const updatable = dependencies.filter(isUpdatable);
  const pipelines = await Promise.all(updatable.map(pipelineOf));
  const options = { mode: "diff", commit: false, push: false } as const;
  const run = createRun({ pipelines, options, services, journal: memoryJournal() });
  let done = 0;
  await runSteps(run, {
    onStep(id) {
      const { nodes } = run.graph;
      if (nodes[id]?.pipeline !== nodes[id + 1]?.pipeline) onProgress?.(++done, pipelines.length);
    },
  });

  const specOf = editSpecs(updatable);
  const all = await pipelineResults(run);
  const lookups = updatable.map(async (dependency, at) => {
    const { pipeline, results = [] } = all[at] ?? {};
    const byId = new Map(pipeline?.steps.map(({ id }, step) => [id, results[step]]));
    const spec = withKnownVersion(specOf(dependency), dependency);
    const lookup = await compare(dependency, spec, byId).catch((error) => ({
      skipped: messageOf(error),
      failed: true as const,
    }));
    return [dependency, lookup] as const;
  });
  return new Map(await Promise.all(lookups));
}

async function pipelineOf(dependency: Updatable): Promise<Pipeline> {
  const { title: name, file } = dependency;
  const blank = { labels: {}, after: [], scms: {}, actions: [] };
  return {
    id: name,
    name,
    place: { file: file.path },
    steps: await sourcesOf(dependency),
    expressions: EXPRESSIONS,
    ...blank,
  };
}

async function compare(
  { current, locked }: Updatable,
  spec: VersionSpec,
  results: Map<string, StepResult | undefined>,
): Promise<Lookup> {
  const unanswered = [...results.values()].find((result) => result?.status !== "success");
  if (unanswered?.error) return { skipped: unanswered.error, failed: true };
  if (unanswered) return { skipped: unanswered.message ?? "" };
  const latest = results.get("version")?.value ?? current;
  if (isDowngrade(spec.current, latest)) return { latest: locked ?? current };
  const source = (id: string) => results.get(id)?.value;
  const edits = await fillPlaceholders(spec.edits, { expressions: EXPRESSIONS }, { source });
  if (latest === (locked ?? latest) && edits.every((edit) => newText(edit) === edit.from)) return { latest };
  return {
    latest,
    update: latest === current ? "digest" : (measureStep(spec.current ?? current, latest)?.size ?? "patch"),
  };
}
