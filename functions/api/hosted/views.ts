import { isTransient } from "../../../core/base/errors.ts";
import type { Platform } from "../../../core/hosted/platform.ts";
import { advanceQueue, type Queue, readQueue } from "../../../core/hosted/run/queue.ts";
import { nextTime } from "../../../core/hosted/schedule/index.ts";
import type { PipelineRecord } from "../../../core/hosted/store/pipelines.ts";
import { findRun, type RunRecord } from "../../../core/hosted/store/runs.ts";
import type { PipelineSummary, RunSummary } from "./schemas.ts";

const iso = (time: number) => new Date(time).toISOString();
const isoOrNull = (time: number | undefined) => (time === undefined ? null : iso(time));

/** Looking at a pipeline notices a run that died. An executor that cannot be reached does not stop the looking. */
export function currentQueue(platform: Platform, pipelineId: string): Promise<Queue> {
  return advanceQueue(platform, pipelineId).catch((error) => {
    if (!isTransient(error)) throw error;
    return readQueue(platform, pipelineId);
  });
}

export function viewRun(run: RunRecord): RunSummary {
  return {
    id: run.id,
    pipeline: run.pipelineId,
    status: run.status === "joined" ? "queued" : run.status,
    result: run.result ?? null,
    error: run.error ?? null,
    trigger: run.trigger,
    mode: run.mode,
    createdAt: iso(run.createdAt),
    startedAt: isoOrNull(run.startedAt),
    finishedAt: isoOrNull(run.finishedAt),
    expiresAt: iso(run.expiresAt),
  };
}

export async function viewPipeline(platform: Platform, pipeline: PipelineRecord): Promise<PipelineSummary> {
  const { id, schedule } = pipeline;
  const { last, running, queued } = await currentQueue(platform, id);
  const [lastRun = null, currentRun = null, queuedRun = null] = await Promise.all(
    [last, running, queued].map(async (runId) => {
      const run = runId === undefined ? undefined : await findRun(platform, runId);
      return run?.incarnation === pipeline.incarnation ? viewRun(run) : null;
    }),
  );
  return {
    id,
    mode: pipeline.mode,
    repository: pipeline.repository ?? null,
    branch: pipeline.branch ?? null,
    schedule: schedule?.expression ?? null,
    timezone: schedule?.timezone ?? null,
    nextRunAt: isoOrNull(schedule && nextTime(schedule, platform.now())),
    secrets: pipeline.secrets,
    watches: pipeline.watches.map(({ name }) => name),
    createdAt: iso(pipeline.createdAt),
    updatedAt: iso(pipeline.updatedAt),
    lastRun,
    currentRun,
    queuedRun,
  };
}
