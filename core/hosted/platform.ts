/** What hosted pipelines need from a platform. AWS and the embedded server each provide all of it. */
import type { Environment } from "../base/environment.ts";
import type { ListCache } from "../catalogs/cache/index.ts";
import type { Table } from "../clients/store/table.ts";
import type { Shell } from "../workspace/types.ts";

/** Values too large for the table: S3, or a folder. Keys under `runs/` expire with their run. */
export interface Blobs {
  get(key: string): Promise<Uint8Array | undefined>;
  put(key: string, bytes: Uint8Array): Promise<void>;
  delete(key: string): Promise<void>;
}

/** SSM parameters, or files that only the user can read. Names are paths; see `store/keys.ts`. Deleting twice is fine. */
export interface Secrets {
  get(name: string): Promise<string | undefined>;
  put(name: string, value: string): Promise<void>;
  delete(name: string): Promise<void>;
}

export interface Schedule {
  /** `rate(…)` or `cron(…)`, as EventBridge Scheduler reads them. */
  expression: string;
  timezone: string;
  /** When this schedule was set, in epoch milliseconds. A `rate(…)` counts from here: see `nextTime`. */
  since: number;
}

/** EventBridge Scheduler, or timers. Both calls can safely be repeated. */
export interface Schedules {
  set(pipelineId: string, schedule: Schedule): Promise<void>;
  remove(pipelineId: string): Promise<void>;
}

/** Step Functions, or a loop in this process. */
export interface Executor {
  /** Starts executing a recorded run. Starting the same run twice starts it once. */
  start(runId: string): Promise<void>;
  /** False once the run's execution or process is gone. */
  isAlive(runId: string): Promise<boolean>;
  /** How long after `start` it can take until `isAlive` knows of the run. */
  lagMs?: number;
}

export type ListReader = Pick<ListCache, "readFresh">;

export interface Platform {
  table: Table;
  blobs: Blobs;
  secrets: Secrets;
  schedules: Schedules;
  executor: Executor;
  /** The cache of version lists, which sources and the watcher read. */
  lists: ListReader;
  /** The operator's notification webhook, for pipelines that have none of their own. */
  notifyUrl(): Promise<string | undefined>;
  now(): number;
}

/** Where runs are recorded. Working on a run's steps takes no more than this; without `lists`, sources are uncached. */
export type Storage = Pick<Platform, "table" | "blobs" | "secrets" | "now"> & Partial<Pick<Platform, "lists">>;

/** The process that works on a run; see `createHost`. */
export interface Host {
  /** The operator's settings, such as allowed hosts and proxies. Of these, steps see only GitHub's addresses. */
  env: Environment;
  /** What commands need in order to work, such as `PATH` and `HOME`. Steps can read these. */
  tools: Environment;
  /** A private folder, made on first use. */
  scratch(): Promise<string>;
  shell: Shell;
  /** Epoch milliseconds. Publishing stops before it, to be resumed. */
  deadline?: number;
}
