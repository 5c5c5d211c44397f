import type { Environment } from "../../base/environment.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import { readList } from "../read.ts";
import { githubCatalog, withToken } from "./index.ts";
import { withRateLimit } from "./rate-limit.ts";
import type { Lists } from "./types.ts";

export interface ListsOptions {
  http: HttpClient;
  env: Environment;
  /** The user's own token, by default `GITHUB_TOKEN`. */
  token?: string;
}

/** Lists straight from GitHub, showing all that the token can see. For a command, never for a shared service. */
export function createLists({ http, env, token: own = env.GITHUB_TOKEN }: ListsOptions): Lists {
  const host = { http: withRateLimit(http, Date.now), endpoints: endpointsFor(env), now: Date.now };
  return {
    read: async (repository, name, { token = own, ...request } = {}) =>
      readList(githubCatalog(withToken(host, token?.trim() || undefined), repository, name), request),
  };
}
