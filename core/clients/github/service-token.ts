/** The service's own login for look-ups: a GitHub App's installation if one is set, or else a token. */
import { readFile } from "node:fs/promises";
import type { Environment } from "../../base/environment.ts";
import { BumplineError, invalid, messageOf } from "../../base/errors.ts";
import type { HttpClient } from "../http/types.ts";
import { endpointsFor } from "./endpoints.ts";

/** An installation's token lasts an hour, so one that cannot be renewed at once still serves for a while. */
const RENEW_AFTER_MS = 30 * 60_000;
const USABLE_MS = 55 * 60_000;
const RETRY_MS = 60_000;

type Read = () => Promise<string | undefined>;

export interface ServiceTokenOptions {
  /** Read for GitHub's addresses, `GITHUB_TOKEN` and the `UPDATECLI_GITHUB_APP_…` variables. */
  env: Environment;
  http: HttpClient;
  /** In place of `GITHUB_TOKEN`. */
  readToken?: Read;
  /** In place of the variables that hold or name the App's private key. */
  readAppKey?: Read;
  /** Public repositories need no login, so one that fails is reported and then done without. */
  onError(error: unknown): void;
  now?: () => number;
}

export function serviceTokenOf(options: ServiceTokenOptions): Read {
  const { env, http, onError, now = Date.now, readToken = async () => env.GITHUB_TOKEN?.trim() } = options;
  const clientid = env.UPDATECLI_GITHUB_APP_CLIENT_ID?.trim();
  const installationid = env.UPDATECLI_GITHUB_APP_INSTALLATION_ID?.trim();
  if (!clientid && !installationid) return readToken;

  async function logIn(): Promise<string> {
    if (!clientid || !installationid) throw invalid("it needs both a client ID and an installation ID");
    const privatekey = await (options.readAppKey?.() ?? env.UPDATECLI_GITHUB_APP_PRIVATE_KEY);
    const privatekeypath = options.readAppKey ? undefined : env.UPDATECLI_GITHUB_APP_PRIVATE_KEY_PATH;
    if (!privatekey && !privatekeypath) throw invalid("it has no private key");
    const { installationToken } = await import("./app-login.ts");
    return installationToken({ clientid, installationid, privatekey, privatekeypath }, endpointsFor(env), {
      env,
      http,
      now,
      readSettings: (path) => readFile(path).catch(() => undefined),
      shared: (_key, compute) => compute(),
      hide() {},
    });
  }

  let current: { token: string; since: number } | undefined;
  let renewal: Promise<void> | undefined;
  let renewAt = 0;
  async function renew(): Promise<void> {
    const since = now();
    try {
      current = { token: await logIn(), since };
    } catch (error) {
      renewAt = now() + RETRY_MS;
      onError(new BumplineError("unavailable", `the GitHub App cannot log in: ${messageOf(error)}`));
    }
  }

  return async () => {
    if (now() >= renewAt) {
      renewAt = now() + RENEW_AFTER_MS;
      renewal = renew();
    }
    await renewal;
    return current && now() < current.since + USABLE_MS ? current.token : readToken();
  };
}
