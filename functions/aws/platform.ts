import type { Environment } from "../../core/base/environment.ts";
import type { Platform } from "../../core/hosted/platform.ts";
import { variable } from "./names.ts";
import { awsStorage, lazy } from "./storage.ts";

/** DescribeExecution is eventually consistent. */
const EXECUTION_LAG_MS = 60_000;

export function awsPlatform(env: Environment): Platform {
  const schedules = lazy(["set", "remove"], async () =>
    (await import("./scheduler.ts")).schedulerSchedules({
      group: variable(env, "BUMPLINE_SCHEDULE_GROUP"),
      target: variable(env, "BUMPLINE_SCHEDULE_TARGET"),
      role: variable(env, "BUMPLINE_SCHEDULE_ROLE"),
      deadLetters: variable(env, "BUMPLINE_DEAD_LETTERS"),
    }),
  );
  const executor = lazy(["start", "isAlive"], async () =>
    (await import("./step-functions.ts")).stepFunctionsExecutor(variable(env, "BUMPLINE_STATE_MACHINE")),
  );
  return { ...awsStorage(env), schedules, executor: { ...executor, lagMs: EXECUTION_LAG_MS } };
}
