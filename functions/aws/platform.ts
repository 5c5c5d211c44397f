import type { Environment } from "../../core/base/environment.ts";
import type { Platform } from "../../core/hosted/platform.ts";
import { OPERATOR_SECRETS, variable } from "./names.ts";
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
  const storage = awsStorage(env);
  // Sources say how new a list must be, so the cache needs none of the look-ups' settings.
  const lists = lazy(["readFresh"], async () => {
    const { ListCache } = await import("../../core/catalogs/cache/index.ts");
    return new ListCache({ env: {}, table: storage.table });
  });
  const notifyUrl = () => storage.secrets.get(OPERATOR_SECRETS.notifyUrl);
  return { ...storage, schedules, executor: { ...executor, lagMs: EXECUTION_LAG_MS }, lists, notifyUrl };
}
