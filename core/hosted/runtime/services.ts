import type { Environment } from "../../base/environment.ts";
import { Masker } from "../../base/text/masker.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import { createHttpClient } from "../../clients/http/client.ts";
import { createAddressGuard } from "../../clients/http/guard.ts";
import type { Services } from "../../engine/types.ts";
import type { Host } from "../platform.ts";
import type { HomeRepository } from "./home-repository.ts";

const GITHUB_ADDRESSES = ["GITHUB_SERVER_URL", "GITHUB_API_URL", "GITHUB_GRAPHQL_URL"];
const TRUST_SETTINGS = ["GIT_SSL_CAINFO", "SSL_CERT_FILE", "SSL_CERT_DIR"];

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

/** The outside world of a hosted run: its own secrets, its home repository and public addresses, and nothing of the host's. */
export function hostedServices(host: Host, { secrets, home }: Tenant, masker: Masker, now: () => number): Services {
  const guard = createAddressGuard(host.env, Object.values(endpointsFor(host.env)));
  const hasOwnGitHub = GITHUB_ADDRESSES.some((name) => secrets[name]);
  return {
    // No proxy: it would resolve names out of the guard's sight.
    http: createHttpClient({ guard }),
    guard,
    env: { ...host.tools, ...pick(host.env, hasOwnGitHub ? [] : GITHUB_ADDRESSES), ...secrets },
    // Not `HOME`: scripts can write there, and git would obey what they left.
    processEnv: { PATH: host.tools.PATH, ...pick(host.env, TRUST_SETTINGS) },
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
