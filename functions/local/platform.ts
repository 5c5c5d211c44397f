import { createHash } from "node:crypto";
import { join } from "node:path";
import pLimit from "p-limit";
import type { Environment } from "../../core/base/environment.ts";
import { hasFault, messageOf } from "../../core/base/errors.ts";
import { ListCache } from "../../core/catalogs/cache/index.ts";
import { createAddressGuard } from "../../core/clients/http/guard.ts";
import type { Table } from "../../core/clients/store/table.ts";
import type { ListReader, Platform } from "../../core/hosted/platform.ts";
import { failRun } from "../../core/hosted/run/finish.ts";
import { advanceQueue, DIED, readQueue, requestRun } from "../../core/hosted/run/queue.ts";
import { createHost } from "../../core/hosted/runtime/host.ts";
import { RUN_RETENTION_DAYS } from "../../core/hosted/store/keys.ts";
import { listPipelines } from "../../core/hosted/store/pipelines.ts";
import { findRun, listRuns } from "../../core/hosted/store/runs.ts";
import { readRound } from "../../core/hosted/store/watches.ts";
import { watchIntervalMs } from "../../core/hosted/watch/interval.ts";
import { oweRun } from "../../core/hosted/watch/subscribe.ts";
import { createWatcher, type RoundSummary } from "../../core/hosted/watcher.ts";
import { localExecutor } from "./executor.ts";
import { deleteRunBlobs, deleteScratchFolders, folderBlobs, folderSecrets } from "./files.ts";
import { localSchedules } from "./scheduler.ts";

const DAY_MS = 86_400_000;
const TICK_MS = 1000;
const SWEEP_MS = 3_600_000;
const REPEAT_ERROR_MS = 60_000;
/** Each run that died may be notified, and a slow webhook must not hold up the start for long. */
const RESUMED_AT_ONCE = 64;

export interface LocalOptions {
  table: Table;
  /** The cache of version lists. Default: one of its own, over `table`. */
  lists?: ListReader;
  /** The data folder. The table's lock keeps other processes out of it. */
  folder: string;
  env: Environment;
  /** For faults of work that no request waits for. */
  onError(error: unknown): void;
  now?(): number;
}

export interface LocalPlatform extends Platform {
  /** Fires the schedules that are due, as the platform does by itself every second. */
  tick(): Promise<void>;
  /** Makes one round of the watcher, as the platform does by itself every `BUMPLINE_WATCH_INTERVAL`. */
  watch(): Promise<RoundSummary>;
  /** Resolves once no run is under way. */
  idle(): Promise<void>;
  /** Starts nothing more. Runs under way are marked failed at the next start. */
  close(): void;
}

/** Picks up where the last process stopped: its runs are marked failed, queued ones start, and schedules go on. */
export async function openLocalPlatform({
  table,
  folder,
  env,
  onError,
  now = Date.now,
  lists = new ListCache({ env, table, now }),
}: LocalOptions): Promise<LocalPlatform> {
  // A bad list of allowed hosts should stop the start, not each run.
  createAddressGuard(env);
  const intervalMs = watchIntervalMs(env);
  const blobFolder = join(folder, "blobs");
  // Not in the data folder: git and npm would find the project around it.
  const prefix = `bumpline-${createHash("sha256").update(folder).digest("hex").slice(0, 12)}-`;
  let isClosed = false;
  let lastReport = { message: "", at: 0 };
  // A full disk would otherwise be logged every second.
  const report = (error: unknown) => {
    const message = messageOf(error);
    if (isClosed || (message === lastReport.message && now() - lastReport.at < REPEAT_ERROR_MS)) return;
    lastReport = { message, at: now() };
    onError(error);
  };
  const executor = localExecutor(() => platform, { env, prefix }, report);
  const schedules = localSchedules(async (id, time) => {
    await requestRun(platform, id, { type: "schedule", key: new Date(time).toISOString() }).catch((error) => {
      if (!hasFault(error, "not-found")) throw error;
    });
  }, now);
  const secrets = folderSecrets(join(folder, "secrets"));
  const blobs = folderBlobs(blobFolder);
  const notifyUrl = async () => env.BUMPLINE_NOTIFY_URL?.trim() || undefined;
  const platform: Platform = { table, blobs, secrets, schedules, executor, lists, notifyUrl, now };
  const watch = createWatcher(platform, createHost({ env }), { intervalMs, onError: report });

  deleteScratchFolders(prefix);
  await pLimit(RESUMED_AT_ONCE).map((await listPipelines(platform)).pipelines, async (pipeline) => {
    await resumeQueue(platform, pipeline.id, env).catch(report);
    if (!pipeline.schedule) return;
    const [latest] = (await listRuns(platform, pipeline, { limit: 1 })).runs;
    const lastFired = Math.max(pipeline.schedule.since, latest?.createdAt ?? now() - RUN_RETENTION_DAYS * DAY_MS);
    schedules.resume(pipeline.id, pipeline.schedule, lastFired);
  });

  /** From start to start, and never two at once. */
  const repeat = (ms: number, work: () => Promise<unknown>, firstMs = ms) => {
    const once = async () => {
      const started = performance.now();
      await work().catch(report);
      repeat(ms, work, Math.max(0, started + ms - performance.now()));
    };
    setTimeout(() => isClosed || once(), firstMs).unref();
  };
  const sweep = () => deleteRunBlobs(blobFolder, now() - RUN_RETENTION_DAYS * DAY_MS);
  await sweep().catch(report);
  repeat(SWEEP_MS, sweep);
  repeat(TICK_MS, schedules.tick);
  // A service that restarts more often than the interval must still make its rounds.
  const lastRound = (await readRound(platform))?.value.startedAt ?? now();
  repeat(intervalMs, watch, Math.min(intervalMs, Math.max(0, lastRound + intervalMs - now())));
  const close = () => {
    isClosed = true;
    executor.close();
    // Not before: a step that lost its files could report a change that nobody made.
    if (executor.isBusy()) process.once("exit", () => deleteScratchFolders(prefix));
  };
  return { ...platform, tick: schedules.tick, watch, idle: executor.idle, close };
}

/** A run that the last process left under way has died. */
async function resumeQueue(platform: Platform, pipelineId: string, env: Environment): Promise<void> {
  const { running } = await readQueue(platform, pipelineId);
  const run = running === undefined ? undefined : await findRun(platform, running);
  // It may have died after noting its answers, and would then stay the pipeline's last run, and failed.
  if (run?.trigger === "watch" && run.status === "running") await oweRun(platform, pipelineId);
  if (run && run.status !== "queued") await failRun(platform, run.id, DIED, env);
  else await advanceQueue(platform, pipelineId);
}
