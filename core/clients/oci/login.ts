import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import type { ClientContext } from "../context.ts";
import { badReply, jsonOf } from "../http/reply.ts";
import type { HttpRequest } from "../http/types.ts";
import { basicAuth, parseHttpUrl } from "../http/url.ts";
import type { Credentials } from "./credentials.ts";

const tokenReply = z.object({ token: z.string().nullish(), access_token: z.string().nullish() });

export interface Challenge {
  /** The `WWW-Authenticate` header. */
  header: string;
  /** The registry that sent it. */
  origin: string;
  /** The repository's path. */
  path: string;
}

/** The `Authorization` header that answers a challenge. Undefined when there is nothing to answer with. */
export async function logIn(
  challenge: Challenge,
  { username, password, token, refreshToken }: Credentials,
  context: ClientContext,
): Promise<string | undefined> {
  if (token) return `Bearer ${token.trim()}`;
  const basic = username && password ? basicAuth(username, password) : undefined;
  if (basic) context.hide(basic.slice("Basic ".length));
  const parameters = bearerParameters(challenge.header);
  if (!parameters) return basic;

  const reply = await context.http(tokenRequest(parameters, challenge, refreshToken, basic));
  if (reply.status === 401 || reply.status === 403) return undefined;
  if (reply.status === 404) throw badReply(reply.url, "is named as the login service, but answered HTTP 404");
  const answer = jsonOf(reply, tokenReply);
  const granted = answer.token || answer.access_token;
  if (!granted) throw badReply(reply.url, "gave no token");
  context.hide(granted);
  return `Bearer ${granted}`;
}

function bearerParameters(header: string): Map<string, string> | undefined {
  const start = header.search(/(?:^|,)\s*Bearer\s/i);
  if (start === -1) return undefined;
  const pairs = [...header.slice(start).matchAll(/\b(\w+) *= *(?:"([^"]*)"|([^\s,]*))/g)];
  // Reversed, so that a later challenge's realm does not replace this one's.
  return new Map(pairs.reverse().map(([, name = "", quoted, bare]) => [name.toLowerCase(), quoted ?? bare ?? ""]));
}

function tokenRequest(
  parameters: Map<string, string>,
  { origin, path }: Challenge,
  refreshToken: string | undefined,
  basic: string | undefined,
): HttpRequest {
  const named = parameters.get("realm");
  if (!named) throw badReply(origin, "asks for a token without saying where to get one");
  const realm = parseHttpUrl(named, new URL(origin));
  if (realm.protocol === "http:" && origin.startsWith("https:")) {
    throw new BumplineError("denied", `${origin} names a login service without TLS, ${realm.origin}`);
  }
  const service = parameters.get("service");
  // A mirror may know the repository by another name, and Amazon's public registry has the one scope `aws`.
  const scope = parameters.get("scope")?.trim() || `repository:${path}:pull`;
  if (refreshToken) {
    const grant = { grant_type: "refresh_token", refresh_token: refreshToken, client_id: "bumpline" };
    const form = new URLSearchParams({ ...grant, scope, ...(service && { service }) });
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    // A redirect would carry the form, and the token in it, to another host.
    return { url: realm.href, method: "POST", headers, body: `${form}`, followRedirects: false };
  }
  if (service) realm.searchParams.set("service", service);
  for (const part of scope.split(/ +/)) realm.searchParams.append("scope", part);
  // A renewal must not get the cached reply, which holds the expired token.
  return { url: realm.href, headers: { "cache-control": "no-store", ...(basic && { authorization: basic }) } };
}
