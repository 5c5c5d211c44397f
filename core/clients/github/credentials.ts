import * as z from "zod";
import type { Environment } from "../../base/environment.ts";
import { secret } from "../../model/fields.ts";
import type { SpecProblem } from "../../model/kind.ts";
import type { HttpClient } from "../http/types.ts";
import type { Endpoints } from "./endpoints.ts";

const app = z.object({
  clientid: z.string().describe("The App's client ID."),
  installationid: z.string().describe("The ID of the App's installation."),
  privatekey: secret("The App's private key, in PEM form."),
  privatekeypath: z.string().optional().describe("A file that holds the private key."),
  expirationtime: z.string().optional().describe("No effect: GitHub sets the lifetime of an installation's token."),
});

/** The fields that every spec which talks to GitHub shares. */
export const credentialFields = {
  token: secret("A GitHub token. UPDATECLI_GITHUB_TOKEN overrides it, and GITHUB_TOKEN stands in for it."),
  username: z.string().optional().describe("The user name that goes with the token."),
  url: z.string().optional().describe("The address of a GitHub Enterprise installation."),
  app: app.optional().describe("A GitHub App to log in as, in place of a token."),
};

export type AppSpec = z.infer<typeof app>;
export type CredentialSpec = z.infer<z.ZodObject<typeof credentialFields>>;

/** For the API, `token` alone; for git, basic authentication with both. */
export interface Credentials {
  username: string;
  token: string;
}

/** A step's context fits this. */
export interface CredentialContext {
  env: Environment;
  http: HttpClient;
  readSettings(path: string): Promise<Uint8Array | undefined>;
  shared<T>(key: string, compute: () => Promise<T>): Promise<T>;
  hide(secret: string): void;
  now(): number;
}

export function checkCredentials({ token, app }: CredentialSpec): SpecProblem[] {
  if (app && token) return [{ path: ["app"], message: "cannot be used together with token" }];
  if (app && !app.privatekey && !app.privatekeypath) {
    return [{ path: ["app"], message: "needs privatekey or privatekeypath" }];
  }
  return [];
}

/** The first that is set, in Updatecli's order: its own variables, then the spec, then `GITHUB_TOKEN`. */
export async function resolveCredentials(
  spec: CredentialSpec,
  endpoints: Endpoints,
  context: CredentialContext,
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
