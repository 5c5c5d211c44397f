/** What hosted pipelines need from a platform. AWS and the embedded server each provide all of it. */
import type { Table } from "../store/table.ts";

/** Values too large for the table: S3, or a folder. Keys under `runs/` expire with their run. */
export interface Blobs {
  get(key: string): Promise<Uint8Array | undefined>;
  put(key: string, bytes: Uint8Array): Promise<void>;
  delete(key: string): Promise<void>;
}

/** SSM parameters, or files that only the user can read. Names are paths such as `pipelines/<id>/<NAME>`. */
export interface Secrets {
  get(name: string): Promise<string | undefined>;
  put(name: string, value: string): Promise<void>;
  delete(name: string): Promise<void>;
}

export interface Schedule {
  /** `rate(…)` or `cron(…)`, as EventBridge Scheduler reads them. */
  expression: string;
  timezone: string;
}

/** EventBridge Scheduler, or timers. Both calls can safely be repeated. */
export interface Schedules {
  set(pipelineId: string, schedule: Schedule): Promise<void>;
  remove(pipelineId: string): Promise<void>;
}

/** Step Functions, or a loop in this process. */
export interface Executor {
  /** Starts carrying out a recorded run. Starting the same run twice starts it once. */
  start(runId: string): Promise<void>;
  /** False once whatever carried out the run is gone. */
  isAlive(runId: string): Promise<boolean>;
}

export interface Platform {
  table: Table;
  blobs: Blobs;
  secrets: Secrets;
  schedules: Schedules;
  executor: Executor;
  now(): number;
}
