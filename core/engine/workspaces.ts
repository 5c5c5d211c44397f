/** Which workspace a step uses, and how it is opened. */
import { invalid } from "../base/errors.ts";
import type { Reach } from "../model/kind.ts";
import type { Pipeline, Scm, Step } from "../model/pipeline.ts";
import { sourcesIn } from "../model/placeholders.ts";
import { needsGit, workspaceKey } from "../model/scm.ts";
import type { Tree } from "../workspace/types.ts";
import type { RunContext } from "./types.ts";
import { fill, type SourceValues } from "./values.ts";

/** The key of the workspace that steps without `scmid` use. Stored runs hold this text. */
export const WORKING_DIRECTORY = "home";

/** A step's workspace: an scm with its placeholders filled, or the working directory. */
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

/**
 * Gives steps that may share a workspace the same key.
 * An scm that is known only at run time may turn out to be any other, so then all scms get one key.
 */
export function workspaceGroups(pipelines: readonly Pipeline[]): (step: Step, pipeline: Pipeline) => string {
  const isUnresolved = (step: Step, pipeline: Pipeline) => {
    const scm = declaredScm(pipeline, step.scmId);
    return scm ? sourcesIn(scm.spec, pipeline).length > 0 : step.scmId !== undefined;
  };
  const anyUnresolved = pipelines.some((pipeline) => pipeline.steps.some((step) => isUnresolved(step, pipeline)));
  return (step, pipeline) => {
    if (step.scmId === undefined) return WORKING_DIRECTORY;
    const scm = declaredScm(pipeline, step.scmId);
    return scm && !anyUnresolved ? workspaceKey(scm, pipeline.id) : "every scm";
  };
}

/** Undefined while a source that the scm names has no value. */
export async function locate(
  context: RunContext,
  pipeline: Pipeline,
  scmId: string | undefined,
  values: SourceValues,
): Promise<Location | undefined> {
  if (scmId === undefined) return { key: WORKING_DIRECTORY, scm: undefined };
  const declared = declaredScm(pipeline, scmId);
  if (declared && !sourcesIn(declared.spec, pipeline).every((id) => values.has(id))) return undefined;
  const scm = declared ? await fill(declared, pipeline, values) : await localScm(context, scmId);
  return { key: workspaceKey(scm, pipeline.id), scm };
}

function localScm(context: RunContext, scmId: string): Promise<Scm> {
  if (scmId !== "local") throw invalid(`there is no scm "${scmId}"`);
  return context.shared("local scm", async () => (await import("../repositories/local-scm.ts")).guessLocalScm(context));
}

export function openTree(context: RunContext, pipeline: Pipeline, { key, scm }: Location): Promise<Tree> {
  return context.shared(`tree ${key}`, async () =>
    scm
      ? (await import("../repositories/steps/tree.ts")).openRepository(scm, pipeline.id, context)
      : context.services.openWorkingTree(context),
  );
}
