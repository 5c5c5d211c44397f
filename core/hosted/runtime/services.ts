import type { Environment } from "../../base/environment.ts";
import { Masker } from "../../base/text/masker.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import { createHttpClient } from "../../clients/http/client.ts";
import { createAddressGuard } from "../../clients/http/guard.ts";
import { NETWORK_VARIABLES } from "../../clients/http/proxy.ts";
import type { Services } from "../../engine/types.ts";
import type { Host } from "../platform.ts";
import type { HomeRepository } from "./home-repository.ts";

const GITHUB_ADDRESSES = ["GITHUB_SERVER_URL", "GITHUB_API_URL", "GITHUB_GRAPHQL_URL"];

export interface Tenant {
  /** The pipeline's own secrets, by name. */
  secrets: Record<string, string>;
  home?: HomeRepository;
}

const pick = (env: Environment, names: string[]) =>
  Object.fromEntries(names.flatMap((name) => (env[name] ? [[name, env[name]]] : [])));

export function maskerOf(secrets: string[]): Masker {
  const masker = new Masker();
  for (const secret of secrets) masker.add(secret);
  return masker;
}

const guardFor = (env: Environment) => createAddressGuard(env, Object.values(endpointsFor(env)));

/** Reaches public addresses and those that the operator allows. The guard says whether a proxy may be used. */
export const guardedHttp = (env: Environment) => createHttpClient({ env, guard: guardFor(env) });

/** The outside world of a hosted run: its own secrets, its home repository and public addresses, and nothing of the host's. */
export function hostedServices(
  host: Host,
  { secrets, home }: Tenant,
  masker: Masker,
  now: () => number,
  { http, readList, writeBudgets }: Partial<Pick<Services, "http" | "readList" | "writeBudgets">> = {},
): Services {
  const hasOwnGitHub = GITHUB_ADDRESSES.some((name) => secrets[name]);
  return {
    http: http ?? guardedHttp(host.env),
    readList,
    writeBudgets,
    guard: guardFor(host.env),
    env: { ...host.tools, ...pick(host.env, hasOwnGitHub ? [] : GITHUB_ADDRESSES), ...secrets },
    // Not `HOME`: scripts can write there, and git would obey what they left.
    processEnv: { PATH: host.tools.PATH, ...pick(host.env, NETWORK_VARIABLES) },
    openWorkingTree: async (run) => (await import("./home-repository.ts")).openHomeTree(home, run),
    scratch: host.scratch,
    shell: host.shell,
    readSettings: async () => undefined,
    masker,
    now,
    sleep: (ms) => new Promise((wake) => setTimeout(wake, ms)),
    deadline: host.deadline,
  };
}
