import type { Environment } from "../../base/environment.ts";
import type { AppLoginContext, AppSpec } from "./app-login.ts";
import type { Endpoints } from "./endpoints.ts";

export interface CredentialSpec {
  token?: string;
  username?: string;
  app?: AppSpec;
}

/** For the API, `token` alone; for git, basic authentication with both. */
export interface Credentials {
  username: string;
  token: string;
  /** The id of the App's installation, which outlasts its tokens. */
  installation?: string;
}

/** The first that is set, in Updatecli's order: its own variables, then the spec, then `GITHUB_TOKEN`. */
export function chooseLogin(spec: CredentialSpec, env: Environment): CredentialSpec | undefined {
  const logins: CredentialSpec[] = [
    { token: env.UPDATECLI_GITHUB_TOKEN?.trim(), username: env.UPDATECLI_GITHUB_USERNAME },
    { app: appOf(env) },
    { token: spec.token?.trim(), username: spec.username },
    { app: spec.app },
    { token: env.GITHUB_TOKEN?.trim() },
  ];
  return logins.find(({ token, app }) => token || app);
}

/** Logs in first if the login is an App. */
export async function resolveCredentials(
  spec: CredentialSpec,
  endpoints: Endpoints,
  context: AppLoginContext,
): Promise<Credentials | undefined> {
  const { app, username, token: given } = chooseLogin(spec, context.env) ?? {};
  const token = app ? await (await import("./app-login.ts")).installationToken(app, endpoints, context) : given;
  if (!token) return undefined;
  context.hide(token);
  return { token, username: app ? "x-access-token" : username || "oauth2", installation: app?.installationid };
}

function appOf(env: Environment): AppSpec | undefined {
  const clientid = env.UPDATECLI_GITHUB_APP_CLIENT_ID;
  const installationid = env.UPDATECLI_GITHUB_APP_INSTALLATION_ID;
  const privatekey = env.UPDATECLI_GITHUB_APP_PRIVATE_KEY;
  const privatekeypath = env.UPDATECLI_GITHUB_APP_PRIVATE_KEY_PATH;
  if (!clientid || !installationid || !(privatekey || privatekeypath)) return undefined;
  return { clientid, installationid, privatekey, privatekeypath };
}
