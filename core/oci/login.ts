import * as z from "zod";
import { BumplineError } from "../errors.ts";
import type { HttpRequest } from "../http/types.ts";
import { basicAuth, parseHttpUrl } from "../http/url.ts";
import { badReply, jsonOf } from "../resources/remote/reply.ts";
import type { Credentials, RegistryContext } from "./credentials.ts";
import { originOf, type Repository } from "./reference.ts";

/** The token protocol's default, and its least. */
const TOKEN_SECONDS = 60;

const tokenReply = z.object({
  token: z.string().nullish(),
  access_token: z.string().nullish(),
  expires_in: z.number().nullish(),
});

export interface Grant {
  authorization: string;
  /** Before this time, a refusal means that the grant is not enough, and another would be no better. */
  renewAt: number;
}

/** Answers a registry's `WWW-Authenticate` challenge. Undefined when there is nothing to answer with. */
export async function logIn(
  challenge: string,
  repository: Repository,
  credentials: Credentials,
  context: RegistryContext,
): Promise<Grant | undefined> {
  const { username, password, token } = credentials;
  const basic = username && password ? basicAuth(username, password) : undefined;
  if (basic) context.hide(basic.slice("Basic ".length));
  if (token) return { authorization: `Bearer ${token}`, renewAt: Infinity };
  const parameters = bearerParameters(challenge);
  if (!parameters) return basic ? { authorization: basic, renewAt: Infinity } : undefined;

  const askedAt = context.now();
  const request = tokenRequest(parameters, repository, credentials.refreshToken, basic);
  // The date also keeps a renewal from being answered with the run's remembered reply.
  const reply = await context.http({
    ...request,
    headers: { ...request.headers, date: new Date(askedAt).toUTCString() },
  });
  if (reply.status === 401 || reply.status === 403) return undefined;
  if (reply.status === 404) throw badReply(reply.url, "is named as the login service, but answered HTTP 404");
  const answer = jsonOf(reply, tokenReply);
  const granted = answer.token || answer.access_token;
  if (!granted) throw badReply(reply.url, "gave no token");
  context.hide(granted);
  const lifetimeMs = Math.max(answer.expires_in ?? 0, TOKEN_SECONDS) * 1000;
  return { authorization: `Bearer ${granted}`, renewAt: askedAt + lifetimeMs / 2 };
}

function bearerParameters(challenge: string): Map<string, string> | undefined {
  const start = challenge.search(/(?:^|,)\s*Bearer\s/i);
  if (start === -1) return undefined;
  const pairs = [...challenge.slice(start).matchAll(/\b(\w+)=(?:"([^"]*)"|([^\s,]*))/g)];
  // Reversed, so that a later challenge's realm does not replace this one's.
  return new Map(pairs.reverse().map(([, name = "", quoted, bare]) => [name.toLowerCase(), quoted ?? bare ?? ""]));
}

function tokenRequest(
  parameters: Map<string, string>,
  repository: Repository,
  refreshToken: string | undefined,
  basic: string | undefined,
): HttpRequest {
  const origin = originOf(repository);
  const named = parameters.get("realm");
  if (!named) throw badReply(origin, "asks for a token without saying where to get one");
  const realm = parseHttpUrl(named, new URL(origin));
  if (realm.protocol === "http:" && origin.startsWith("https:")) {
    throw new BumplineError("denied", `${repository.host} names a login service without TLS, ${realm.origin}`);
  }
  const service = parameters.get("service");
  const fields = { scope: `repository:${repository.path}:pull`, ...(service && { service }) };
  if (refreshToken) {
    const form = { ...fields, grant_type: "refresh_token", refresh_token: refreshToken, client_id: "bumpline" };
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    // A redirect would carry the form, and the token in it, to another host.
    return { url: realm.href, method: "POST", headers, body: `${new URLSearchParams(form)}`, followRedirects: false };
  }
  for (const [name, value] of Object.entries(fields)) realm.searchParams.set(name, value);
  return { url: realm.href, headers: basic ? { authorization: basic } : {} };
}
