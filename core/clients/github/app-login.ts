import { sign } from "node:crypto";
import { BumplineError, invalid } from "../../base/errors.ts";
import { decodeText } from "../../base/text/encoding.ts";
import type { ClientContext } from "../context.ts";
import { createGitHubClient } from "./client.ts";
import type { Endpoints } from "./endpoints.ts";

/** An installation's token lasts an hour, so a long run logs in again well before that. */
const RENEW_AFTER_MS = 30 * 60_000;

export interface AppSpec {
  clientid: string;
  installationid: string;
  privatekey?: string;
  privatekeypath?: string;
}

export type AppLoginContext = ClientContext & { now(): number };

/** Logs in as a GitHub App's installation, once for all callers. */
export async function installationToken(app: AppSpec, endpoints: Endpoints, context: AppLoginContext) {
  if (!/^\d+$/.test(app.installationid)) throw invalid("the GitHub App's installationid must be a whole number");
  const key = JSON.stringify(["github app", endpoints.apiUrl, app]);
  const since = await context.shared(key, async () => context.now());
  const period = Math.floor((context.now() - since) / RENEW_AFTER_MS);
  return context.shared(`${key} ${period}`, async () => {
    const token = signJwt(app.clientid, await privateKeyOf(app, context), context.now());
    context.hide(token);
    const github = createGitHubClient({ http: context.http, endpoints, token });
    const { data } = await github.rest.apps.createInstallationAccessToken({
      installation_id: Number(app.installationid),
    });
    if (typeof data?.token !== "string") throw new BumplineError("bad-reply", "GitHub gave the App no token");
    return data.token;
  });
}

async function privateKeyOf({ privatekey, privatekeypath = "" }: AppSpec, context: AppLoginContext) {
  // Secret stores often hold a key on one line, with `\n` spelled out.
  if (privatekey) return privatekey.replaceAll("\\n", "\n");
  const bytes = await context.readSettings(privatekeypath);
  if (!bytes) throw invalid(`the GitHub App's private key file ${privatekeypath} cannot be read`);
  const { text } = decodeText(bytes, privatekeypath);
  context.hide(text);
  return text;
}

/** GitHub takes a JWT that expires within ten minutes, and advises dating it back against clock drift. */
function signJwt(clientId: string, privateKey: string, now: number): string {
  const seconds = Math.floor(now / 1000);
  const parts = [
    { alg: "RS256", typ: "JWT" },
    { iat: seconds - 60, exp: seconds + 8 * 60, iss: clientId },
  ];
  const unsigned = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  try {
    return `${unsigned}.${sign("RSA-SHA256", Buffer.from(unsigned), privateKey).toString("base64url")}`;
  } catch (error) {
    throw invalid("the GitHub App's private key is not an RSA key in PEM form", error);
  }
}
