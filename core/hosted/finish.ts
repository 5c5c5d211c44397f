import { openRun } from "./open.ts";
import { recordFailure, recordSuccess } from "./outcome.ts";
import type { Host, Platform } from "./ports.ts";
import { settle } from "./queue.ts";
import { getRun, type RunRecord } from "./runs.ts";

/** After publishing: records the report, frees the lock and starts the queued run. Can be repeated. */
export async function finishRun(platform: Platform, runId: string, host: Host): Promise<RunRecord> {
  const run = await openRun(platform, runId, host);
  const record = await (run ? recordSuccess(platform, run) : getRun(platform, runId));
  await settle(platform, record.pipelineId);
  return record;
}

/** Ends a run as failed, at any stage, and then does as `finishRun` does. A run that is over keeps its outcome. */
export async function failRun(platform: Platform, runId: string, reason: string): Promise<RunRecord> {
  const record = await recordFailure(platform, runId, reason);
  await settle(platform, record.pipelineId);
  return record;
}
