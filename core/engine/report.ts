import type { Masker } from "../base/text/masker.ts";
import { type LoadedManifests, labelOf, type Pipeline, type Step } from "../model/pipeline.ts";
import type { PipelineReport, Publication, Report, Result, StepReport } from "../model/report.ts";
import { destinationsOf } from "./branches.ts";
import { pipelineResults } from "./run.ts";
import type { Run, StepResult } from "./types.ts";
import { fill, type SourceValues, sourceValues } from "./values.ts";

interface ReportInputs {
  rejected?: LoadedManifests["rejected"];
  /** By `BranchWork.key`. */
  publications?: ReadonlyMap<string, Publication>;
}

/** Reports on a run so far; it need not be over. */
export async function buildReport(
  run: Run,
  { rejected = [], publications = new Map() }: ReportInputs = {},
): Promise<Report> {
  const pipelines: PipelineReport[] = [];
  for (const { pipeline, results } of await pipelineResults(run)) {
    const destinations = publications.size > 0 ? await destinationsOf(run, pipeline, results) : [];
    const published = destinations.flatMap(({ key }) => publications.get(key) ?? []);
    pipelines.push(await reportPipeline(run, pipeline, results, published));
  }
  for (const { name, place, error } of rejected) {
    const report = { id: place.file, name, file: place.file, error, steps: [], publications: [] };
    pipelines.push(masked({ ...report, result: "failed" }, run.services.masker));
  }
  return { pipelines };
}

export async function reportPipeline(
  { services: { masker } }: { services: { masker: Masker } },
  pipeline: Pipeline,
  results: readonly (StepResult | undefined)[],
  publications: Publication[] = [],
): Promise<PipelineReport> {
  const values = sourceValues(pipeline, results);
  for (const { id, isSecret } of pipeline.steps) if (isSecret) masker.add(values.get(id)?.value);
  const steps = await Promise.all(pipeline.steps.map((step, at) => reportStep(pipeline, step, results[at], values)));
  const failure = publications.find(({ result }) => result === "failed");
  const report: PipelineReport = {
    id: pipeline.id,
    name: [await displayName(pipeline.name, pipeline, values), ...searchResults(pipeline)].join(" "),
    file: pipeline.place.file,
    result: failure ? "failed" : resultOf(steps),
    error: failure?.error ?? null,
    steps,
    publications,
  };
  return masked(report, masker);
}

/** Tells apart the copies of a manifest that a search has made. */
function searchResults({ scms }: Pipeline): string[] {
  return Object.values(scms).flatMap(({ foundAs }) => (foundAs ? [`(${foundAs})`] : []));
}

/** A template function that fails on a source's value leaves its placeholder in the name. */
function displayName(text: string, pipeline: Pipeline, values: SourceValues): Promise<string> {
  return fill(text, pipeline, values).catch(() => fill(text, pipeline, new Map()));
}

async function reportStep(
  pipeline: Pipeline,
  step: Step,
  result: StepResult | undefined,
  values: SourceValues,
): Promise<StepReport> {
  const { file, line } = step.place;
  // A defect comes from loading, which names the place itself.
  const where = step.defect ? "" : `${labelOf(step)} (${line ? `${file}:${line}` : file}): `;
  return {
    type: step.type,
    id: step.id,
    kind: step.kind,
    name: await displayName(step.name || step.id, pipeline, values),
    result: !result || result.status === "unmet" ? "skipped" : result.status,
    value: result?.value ?? null,
    error: result?.error === undefined ? null : where + result.error,
    changes: result?.diffs ?? [],
    message: result?.message || null,
    warnings: result?.warnings ?? [],
    log: result?.log ?? null,
    dependsOn: [...new Set(step.dependsOn.map(labelOf))],
    ...(!result && { pending: true }),
  };
}

function resultOf(steps: StepReport[]): Result {
  if (steps.some(({ result }) => result === "failed")) return "failed";
  const targets = steps.filter(({ type }) => type === "target");
  if (targets.some(({ result }) => result === "changed")) return "changed";
  return targets.length > 0 && targets.every(({ result }) => result === "skipped") ? "skipped" : "success";
}

/** Programs act on these, and they come from fixed lists. */
const UNMASKED = new Set(["type", "kind", "result", "state"]);

function masked(report: PipelineReport, masker: Masker): PipelineReport {
  const mask = (key: string, value: unknown) =>
    typeof value === "string" && !UNMASKED.has(key) ? masker.mask(value) : value;
  return JSON.parse(JSON.stringify(report, mask));
}
