import { basename } from "node:path";
import type { Pipeline, Step } from "../model/pipeline.ts";
import type { BranchWork, PipelineWork, TargetWork } from "../model/repository.ts";
import { pipelineResults } from "./run.ts";
import type { Run, RunContext, StepResult } from "./types.ts";
import { fill, type SourceValues, sourceValues } from "./values.ts";
import { type Location, locate, WORKING_DIRECTORY } from "./workspaces.ts";

/** Fields that say what a target writes or runs with, not where. */
const WRITTEN_VALUES = new Set([
  "value",
  "content",
  "replacepattern",
  "environments",
  "token",
  "password",
  "current",
  "edits",
]);

type Results = readonly (StepResult | undefined)[];

/** Groups what the run's targets did by working branch, in the order in which it happened. */
export async function collectBranches(run: Run): Promise<BranchWork[]> {
  const branches = new Map<string, BranchWork>();
  for (const { pipeline, results } of await pipelineResults(run)) {
    for (const { key, scm, scmIds } of await destinationsOf(run, pipeline, results)) {
      const branch = branches.get(key) ?? { key, pipelineId: pipeline.id, scm, pipelines: [] };
      branches.set(key, branch);
      branch.pipelines.push({ scm, ...(await workOf(pipeline, results, scmIds)) });
    }
  }
  return [...branches.values()];
}

interface Destination extends Location {
  /** A manifest may declare the same branch twice. */
  scmIds: (string | undefined)[];
}

/** The branches that a pipeline publishes to. */
export async function destinationsOf(
  context: RunContext,
  pipeline: Pipeline,
  results: Results,
): Promise<Destination[]> {
  const values = sourceValues(pipeline, results);
  const publishing = pipeline.steps.filter(
    ({ type, scmId }, at) => type === "target" && (scmId !== undefined || results[at]?.refs?.length),
  );
  const destinations = new Map<string, Destination>();
  for (const scmId of new Set(publishing.map((step) => step.scmId))) {
    // An scm that cannot be located has failed its steps already, with the reason.
    const location = await locate(context, pipeline, scmId, values).catch(() => undefined);
    if (!location) continue;
    const key = location.key === WORKING_DIRECTORY ? `${WORKING_DIRECTORY} ${pipeline.id}` : location.key;
    const destination = destinations.get(key) ?? { key, scm: location.scm, scmIds: [] };
    destinations.set(key, destination);
    destination.scmIds.push(scmId);
  }
  return [...destinations.values()];
}

async function workOf(
  pipeline: Pipeline,
  results: Results,
  scmIds: Destination["scmIds"],
): Promise<Omit<PipelineWork, "scm">> {
  const values = sourceValues(pipeline, results);
  const failed = results.some((result) => !result || result.status === "failed");
  const own = pipeline.steps.flatMap((step, at) =>
    step.type === "target" && scmIds.includes(step.scmId) ? [{ step, result: results[at] }] : [],
  );
  const ran = own.flatMap(({ step, result }) =>
    !failed && (result?.status === "success" || result?.status === "changed") ? [{ step, result }] : [],
  );
  const actions = pipeline.actions.filter(({ scmId }) => scmIds.includes(scmId));
  return {
    name: await fill(pipeline.name, pipeline, values),
    identity: `${basename(pipeline.place.file)} ${await fill(pipeline.name, pipeline, new Map())}`,
    failed,
    settled: ran.length === own.length,
    targets: await Promise.all(ran.map(({ step, result }) => targetWork(pipeline, step, result, values))),
    actions: await fill(actions, pipeline, values),
  };
}

async function targetWork(
  pipeline: Pipeline,
  step: Step,
  result: StepResult,
  values: SourceValues,
): Promise<TargetWork> {
  const { value, origin, refs = [], transitions = [] } = result;
  const spec = JSON.stringify(await fill(step.spec, pipeline, new Map()), (key, field) =>
    WRITTEN_VALUES.has(key) ? undefined : field,
  );
  return {
    id: step.id,
    name: await fill(step.name || step.id, pipeline, values),
    identity: `${step.id} ${step.kind} ${spec}`,
    changed: result.status === "changed",
    changes: (step.scmId !== undefined && result.changes) || new Map(),
    refs,
    transitions,
    value,
    origin,
    allowsDowngrade: step.guard?.downgrade === "allow",
  };
}
