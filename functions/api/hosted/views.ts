import type * as z from "zod";
import { isTransient } from "../../../core/base/errors.ts";
import { STATES } from "../../../core/hosted/overview/dependencies.ts";
import type { Platform } from "../../../core/hosted/platform.ts";
import { readOverview } from "../../../core/hosted/read-overview.ts";
import { advanceQueue, type Queue, readQueue } from "../../../core/hosted/run/queue.ts";
import { nextTime } from "../../../core/hosted/schedule/index.ts";
import type { PipelineRecord } from "../../../core/hosted/store/pipelines.ts";
import { findRun, type RunRecord } from "../../../core/hosted/store/runs.ts";
import { findWatch, readRound } from "../../../core/hosted/store/watches.ts";
import type { Report } from "../../../core/model/report.ts";
import type { overviewQuery } from "./operations.ts";
import type { Overview, PipelineSummary, RunSummary } from "./schemas.ts";

const iso = (time: number) => new Date(time).toISOString();
const isoOrNull = (time: number | undefined) => (time === undefined ? null : iso(time));

/** The queue after a run that died has been marked failed; or as it is stored, when the executor cannot be reached. */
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
    watch: pipeline.watch ?? false,
    watcher: pipeline.watch ? await viewWatch(platform, id) : null,
    createdAt: iso(pipeline.createdAt),
    updatedAt: iso(pipeline.updatedAt),
    lastRun,
    currentRun,
    queuedRun,
  };
}

async function viewWatch(platform: Platform, id: string): Promise<PipelineSummary["watcher"]> {
  const [watch, round] = await Promise.all([findWatch(platform, id), readRound(platform)]);
  return {
    sources: watch?.sources ?? 0,
    omitted: watch?.omitted ?? 0,
    checkedAt: isoOrNull(round?.value.startedAt),
    intervalSeconds: round?.value.intervalSeconds ?? null,
    problems: (watch?.problems ?? []).map(({ upstream, error, backoff }) => ({
      upstream,
      error,
      failures: backoff?.failures ?? 1,
      retryAt: isoOrNull(backoff?.retryAt),
    })),
  };
}

export async function viewOverview(
  platform: Platform,
  { search, state, limit, after }: z.infer<typeof overviewQuery>,
): Promise<Overview> {
  const [{ pipelines, isWatching, rows }, round] = await Promise.all([readOverview(platform), readRound(platform)]);
  const words = search.toLowerCase().split(/\s+/);
  const found = rows.filter(({ pipeline, manifest, source }) => {
    const text = [pipeline, manifest, source].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  });
  const counts = Object.fromEntries(STATES.map((name) => [name, 0])) as Overview["counts"];
  for (const row of found) counts[row.state]++;
  const chosen = found.filter((row) => state === undefined || row.state === state);
  const last = isWatching ? round?.value : undefined;
  return {
    pipelines,
    counts,
    rows: chosen
      .slice(after, after + limit)
      .map(({ run, ...row }) => ({ ...row, run: run?.id ?? null, checkedAt: isoOrNull(run?.finishedAt) })),
    next: after + limit < chosen.length ? String(after + limit) : null,
    watcher: last
      ? {
          checkedAt: iso(last.startedAt),
          intervalSeconds: last.intervalSeconds,
          pipelines: last.pipelines,
          upstreams: last.upstreams,
        }
      : null,
  };
}

/** A Lambda's reply is at most 6 MiB, and holds the body as a JSON string. */
const MAX_REPLY_BYTES = 6_000_000;
const LENGTHS = [1_000_000, 100_000, 10_000, 1000, 200];

const fitsInReply = (body: unknown) => Buffer.byteLength(JSON.stringify(JSON.stringify(body))) <= MAX_REPLY_BYTES;

/** Cuts the longest texts until the report fits in one reply, and at worst leaves out the steps. */
export function truncateReport(report: Report): Report & { truncated: boolean } {
  if (fitsInReply(report)) return { ...report, truncated: false };
  for (const length of LENGTHS) {
    const cut = (_: string, value: unknown) =>
      typeof value === "string" && value.length > length
        ? `${value.slice(0, length)}… (${value.length - length} more characters)`
        : value;
    const shorter: Report = JSON.parse(JSON.stringify(report, cut));
    if (fitsInReply(shorter)) return { ...shorter, truncated: true };
  }
  return { pipelines: report.pipelines.map((pipeline) => ({ ...pipeline, steps: [] })), truncated: true };
}
