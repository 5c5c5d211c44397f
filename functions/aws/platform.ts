import type { Environment } from "../../core/base/environment.ts";
import type { Platform } from "../../core/hosted/platform.ts";
import { awsStorage, lazy } from "./storage.ts";
import { variable } from "./variables.ts";

/** DescribeExecution is eventually consistent. */
const EXECUTION_LAG_MS = 60_000;

export function awsPlatform(env: Environment): Platform {
  const schedules = lazy(async () =>
    (await import("./scheduler.ts")).schedulerSchedules({
      group: variable(env, "BUMPLINE_SCHEDULE_GROUP"),
      target: variable(env, "BUMPLINE_SCHEDULE_TARGET"),
      role: variable(env, "BUMPLINE_SCHEDULE_ROLE"),
      deadLetters: variable(env, "BUMPLINE_DEAD_LETTERS"),
    }),
  );
  const executor = lazy(async () =>
    (await import("./step-functions.ts")).stepFunctionsExecutor(variable(env, "BUMPLINE_STATE_MACHINE")),
  );
  return {
    ...awsStorage(env),
    schedules: {
      set: async (pipelineId, schedule) => (await schedules()).set(pipelineId, schedule),
      remove: async (pipelineId) => (await schedules()).remove(pipelineId),
    },
    executor: {
      start: async (runId) => (await executor()).start(runId),
      isAlive: async (runId) => (await executor()).isAlive(runId),
      lagMs: EXECUTION_LAG_MS,
    },
  };
}
