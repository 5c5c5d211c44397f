import { LATE, within } from "../../base/deadline.ts";
import type { Environment } from "../../base/environment.ts";
import { BumplineError } from "../../base/errors.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import { fetchList } from "./index.ts";
import { withRateLimit } from "./rate-limit.ts";
import type { Lists } from "./types.ts";

export interface ListsOptions {
  http: HttpClient;
  env: Environment;
  /** The user's own token, by default `GITHUB_TOKEN`. */
  token?: string;
}

/** Lists straight from GitHub, showing all that the token can see. For a command, never for a shared service. */
export function createLists({ http: plain, env, token: own = env.GITHUB_TOKEN }: ListsOptions): Lists {
  const endpoints = endpointsFor(env);
  const http = withRateLimit(plain, Date.now);
  return {
    async read(repository, name, { token: given = own, enough, waitMs = Infinity } = {}) {
      const token = given?.trim() || undefined;
      const fetchedAt = Date.now();
      const upstream = { http, endpoints, now: Date.now, gitToken: token, apiToken: async () => token };
      const snapshot = await within(waitMs, fetchList(upstream, repository, name, { enough }));
      if (snapshot === LATE) throw new BumplineError("timeout", "GitHub did not answer in time");
      return { items: snapshot.items, complete: snapshot.extent === "whole", fetchedAt, stale: false };
    },
  };
}
