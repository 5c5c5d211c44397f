import type { Host, Platform } from "../platform.ts";
import { getRun, type RunRecord } from "../store/runs.ts";
import { openRun } from "./open.ts";
import { advanceQueue } from "./queue.ts";
import { recordFailure, recordSuccess } from "./report.ts";

/** After publishing: records the report, frees the lock and starts the queued run. Can be repeated. */
export async function finishRun(platform: Platform, runId: string, host: Host): Promise<RunRecord> {
  const run = await openRun(platform, runId, host);
  const record = await (run ? recordSuccess(platform, run) : getRun(platform, runId));
  await advanceQueue(platform, record.pipelineId);
  return record;
}

/** Ends a run as failed, at any stage, and then does as `finishRun` does. A run that is over keeps its outcome. */
export async function failRun(platform: Platform, runId: string, reason: string): Promise<RunRecord> {
  const record = await recordFailure(platform, runId, reason);
  await advanceQueue(platform, record.pipelineId);
  return record;
}
