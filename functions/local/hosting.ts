import type { Environment } from "../../core/base/environment.ts";
import type { CachedLists } from "../../core/catalogs/github/types.ts";
import type { Table } from "../../core/clients/store/table.ts";
import { logFault } from "../api/problem.ts";
import { ensureApiKey, removeAddress, writeAddress, writeGitignore } from "./local-service.ts";
import { openLocalPlatform } from "./platform.ts";

/** Hosted pipelines for `bumpline serve`. Schedules run from now on; the routes load on their first request. */
export async function openLocalHosting(table: Table, lists: CachedLists, folder: string, env: Environment) {
  // Each running script listens for the exit, and any number of pipelines can run at once.
  process.setMaxListeners(0);
  await writeGitignore(folder);
  const apiKey = env.BUMPLINE_API_KEY?.trim() || (await ensureApiKey(folder));
  const platform = await openLocalPlatform({ table, folder, env, onError: logFault });
  return {
    routes: async () =>
      (await import("../api/hosted/index.ts")).hostedRoutes({
        platform,
        env,
        apiKey: async () => apiKey,
        webhookSecret: async () => env.BUMPLINE_WEBHOOK_SECRET,
        expire: (repository) => lists.expire(repository),
      }),
    announce: (url: string) => writeAddress(folder, url, env),
    async close() {
      platform.close();
      await removeAddress(folder);
    },
  };
}
