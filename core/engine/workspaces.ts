/** Which workspace a step uses, and how it is opened. */
import { invalid } from "../base/errors.ts";
import type { Reach } from "../model/kind.ts";
import type { Pipeline, Scm, Step } from "../model/pipeline.ts";
import { sourcesIn } from "../model/placeholders.ts";
import { needsGit, workspaceKey } from "../model/scm.ts";
import type { Tree } from "../workspace/types.ts";
import type { Run } from "./types.ts";
import { fill, type SourceValues } from "./values.ts";

export const WORKING_DIRECTORY = "home";

/** An scm with its placeholders filled, or the run's own folder. */
export interface Location {
  key: string;
  scm: Scm | undefined;
}

function declaredScm(pipeline: Pipeline, scmId: string | undefined): Scm | undefined {
  return scmId !== undefined && Object.hasOwn(pipeline.scms, scmId) ? pipeline.scms[scmId] : undefined;
}

export function reachOf(step: Step, pipeline: Pipeline): Reach {
  if (step.defect) return "network";
  const scm = declaredScm(pipeline, step.scmId);
  return step.reach === "files" && scm && needsGit(scm) ? "process" : step.reach;
}

/** An scm that is known only at run time may turn out to be any other, so then all of them share one lane. */
export function laneKeys(pipelines: readonly Pipeline[]): (step: Step, pipeline: Pipeline) => string {
  const isOpen = (step: Step, pipeline: Pipeline) => {
    const scm = declaredScm(pipeline, step.scmId);
    return scm ? sourcesIn(scm.spec, pipeline).length > 0 : step.scmId !== undefined;
  };
  const shareOne = pipelines.some((pipeline) => pipeline.steps.some((step) => isOpen(step, pipeline)));
  return (step, pipeline) => {
    if (step.scmId === undefined) return WORKING_DIRECTORY;
    const scm = declaredScm(pipeline, step.scmId);
    return scm && !shareOne ? workspaceKey(scm, pipeline.id) : "every scm";
  };
}

/** Undefined while a source that the scm names has no value. */
export async function locate(
  run: Run,
  pipeline: Pipeline,
  scmId: string | undefined,
  values: SourceValues,
): Promise<Location | undefined> {
  if (scmId === undefined) return { key: WORKING_DIRECTORY, scm: undefined };
  const declared = declaredScm(pipeline, scmId);
  if (declared && !sourcesIn(declared.spec, pipeline).every((id) => values.has(id))) return undefined;
  const scm = declared ? await fill(declared, pipeline, values) : await guessLocal(run, scmId);
  return { key: workspaceKey(scm, pipeline.id), scm };
}

function guessLocal(run: Run, scmId: string): Promise<Scm> {
  if (scmId !== "local") throw invalid(`there is no scm "${scmId}"`);
  return run.shared("local scm", async () => (await import("../repositories/local-scm.ts")).guessLocalScm(run));
}

export function openTree(run: Run, pipeline: Pipeline, { key, scm }: Location): Promise<Tree> {
  return run.shared(`tree ${key}`, async () =>
    scm
      ? (await import("../repositories/steps/tree.ts")).openRepository(scm, pipeline.id, run)
      : run.services.openHome(run),
  );
}
