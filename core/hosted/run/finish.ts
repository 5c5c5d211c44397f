import type { Environment } from "../../base/environment.ts";
import { pipelineResults } from "../../engine/run.ts";
import type { Report } from "../../model/report.ts";
import { summarizeRun } from "../overview/summary.ts";
import type { Host, Platform } from "../platform.ts";
import { encryptionKeyName } from "../store/keys.ts";
import { getRun, isOver, type RunRecord } from "../store/runs.ts";
import { metOutage } from "../watch/sources.ts";
import { recordAnswers } from "../watch/subscribe.ts";
import { type HostedRun, openRun } from "./open.ts";
import { advanceQueue } from "./queue.ts";
import { readReport, recordFailure, recordSuccess, reportOf } from "./report.ts";

/**
 * After publishing: records the report, notifies, frees the lock and starts the queued run. Can be repeated.
 * A process that has the run open passes it as `opened`, and so need not read its steps' results again.
 */
export async function finishRun(platform: Platform, runId: string, host: Host, opened?: HostedRun): Promise<RunRecord> {
  // A run that was given up has stopped publishing, so its answers must not count as acted on.
  const run = opened && !isOver(await getRun(platform, runId)) ? opened : await openRun(platform, runId, host);
  if (!run) return release(platform, await getRun(platform, runId), host.env);
  const report = await reportOf(run);
  await updateWatch(platform, run, report);
  return release(platform, await recordSuccess(platform, runId, report), host.env);
}

/** Ends a run as failed, at any stage, and then does as `finishRun` does. A run that is over keeps its outcome. */
export async function failRun(platform: Platform, runId: string, reason: string, env: Environment): Promise<RunRecord> {
  return release(platform, await recordFailure(platform, runId, reason), env);
}

async function release(platform: Platform, record: RunRecord, env: Environment): Promise<RunRecord> {
  try {
    const isRemoved = !(await platform.secrets.get(encryptionKeyName(record.pipelineId, record.incarnation)));
    if (record.status === "finished" && !isRemoved) {
      await summarizeRun(platform, record, (await readReport(platform, record)).report, env);
    }
  } finally {
    await advanceQueue(platform, record.pipelineId);
  }
  return record;
}

async function updateWatch(platform: Platform, run: HostedRun, { pipelines }: Report): Promise<void> {
  const { watched: definition, rejected, secrets, home } = run.plan;
  if (definition === undefined) return;
  const { pipelineId, startedAt = 0 } = run.record;
  const isPublished = pipelines.every(({ publications }) => publications.every(({ result }) => result !== "failed"));
  const runs = await pipelineResults(run);
  const { env, masker } = run.services;
  await recordAnswers(
    platform,
    { pipelineId, definition, startedAt, isLoaded: rejected.length === 0, isDone: isPublished && !metOutage(runs) },
    { runs, home, secrets, env, masker },
  );
}
