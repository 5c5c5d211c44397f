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
}

/** The first that is set, in Updatecli's order: its own variables, then the spec, then `GITHUB_TOKEN`. */
export async function resolveCredentials(
  spec: CredentialSpec,
  endpoints: Endpoints,
  context: AppLoginContext,
): Promise<Credentials | undefined> {
  const { env } = context;
  const fromToken = (given: string | undefined, username: string | undefined) => {
    const token = given?.trim();
    if (!token) return undefined;
    context.hide(token);
    return { token, username: username || "oauth2" };
  };
  const fromApp = async (given: AppSpec | undefined) => {
    if (!given) return undefined;
    const { installationToken } = await import("./app-login.ts");
    return fromToken(await installationToken(given, endpoints, context), "x-access-token");
  };
  return (
    fromToken(env.UPDATECLI_GITHUB_TOKEN, env.UPDATECLI_GITHUB_USERNAME) ??
    (await fromApp(appOf(env))) ??
    fromToken(spec.token, spec.username) ??
    (await fromApp(spec.app)) ??
    fromToken(env.GITHUB_TOKEN, undefined)
  );
}

function appOf(env: Environment): AppSpec | undefined {
  const clientid = env.UPDATECLI_GITHUB_APP_CLIENT_ID;
  const installationid = env.UPDATECLI_GITHUB_APP_INSTALLATION_ID;
  const privatekey = env.UPDATECLI_GITHUB_APP_PRIVATE_KEY;
  const privatekeypath = env.UPDATECLI_GITHUB_APP_PRIVATE_KEY_PATH;
  if (!clientid || !installationid || !(privatekey || privatekeypath)) return undefined;
  return { clientid, installationid, privatekey, privatekeypath };
}
