import { createHash } from "node:crypto";
import { join } from "node:path";
import type { Environment } from "../../core/base/environment.ts";
import { hasFault } from "../../core/base/errors.ts";
import { createAddressGuard } from "../../core/clients/http/guard.ts";
import type { Table } from "../../core/clients/store/table.ts";
import type { Platform } from "../../core/hosted/platform.ts";
import { advanceQueue, requestRun } from "../../core/hosted/run/queue.ts";
import { RUN_RETENTION_DAYS } from "../../core/hosted/store/keys.ts";
import { listPipelines } from "../../core/hosted/store/pipelines.ts";
import { listRuns } from "../../core/hosted/store/runs.ts";
import { localExecutor } from "./executor.ts";
import { deleteRunBlobs, deleteScratchFolders, folderBlobs, folderSecrets } from "./files.ts";
import { localSchedules } from "./scheduler.ts";

const DAY_MS = 86_400_000;
const TICK_MS = 1000;
const SWEEP_MS = 3_600_000;

export interface LocalOptions {
  table: Table;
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
}: LocalOptions): Promise<LocalPlatform> {
  // A bad list of allowed hosts should stop the start, not each run.
  createAddressGuard(env);
  const blobFolder = join(folder, "blobs");
  // Not in the data folder: git and npm would find the project around it.
  const prefix = `bumpline-${createHash("sha256").update(folder).digest("hex").slice(0, 12)}-`;
  let isClosed = false;
  const report = (error: unknown) => isClosed || onError(error);
  const executor = localExecutor(() => platform, { env, prefix }, report);
  const schedules = localSchedules(async (id, time) => {
    await requestRun(platform, id, { type: "schedule", key: new Date(time).toISOString() }).catch((error) => {
      if (!hasFault(error, "not-found")) throw error;
    });
  }, now);
  const secrets = folderSecrets(join(folder, "secrets"));
  const platform: Platform = { table, blobs: folderBlobs(blobFolder), secrets, schedules, executor, now };

  deleteScratchFolders(prefix);
  for (const pipeline of (await listPipelines(platform)).pipelines) {
    await advanceQueue(platform, pipeline.id).catch(report);
    if (!pipeline.schedule) continue;
    const [latest] = (await listRuns(platform, pipeline, { limit: 1 })).runs;
    const lastFired = Math.max(pipeline.schedule.since, latest?.createdAt ?? now() - RUN_RETENTION_DAYS * DAY_MS);
    schedules.resume(pipeline.id, pipeline.schedule, lastFired);
  }

  const repeat = (ms: number, work: () => Promise<void>) => {
    const again = () => setTimeout(() => isClosed || work().catch(report).then(again), ms).unref();
    again();
  };
  const sweep = () => deleteRunBlobs(blobFolder, now() - RUN_RETENTION_DAYS * DAY_MS);
  await sweep().catch(report);
  repeat(SWEEP_MS, sweep);
  repeat(TICK_MS, schedules.tick);
  const close = () => {
    isClosed = true;
    executor.close();
    // Not before: a step that lost its files could report a change that nobody made.
    if (executor.isBusy()) process.once("exit", () => deleteScratchFolders(prefix));
  };
  return { ...platform, tick: schedules.tick, idle: executor.idle, close };
}
