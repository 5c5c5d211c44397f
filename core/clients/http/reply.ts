import * as z from "zod";
import { BumplineError, hasFault, invalid } from "../../base/errors.ts";
import { decodeText } from "../../base/text/encoding.ts";
import { expectOk } from "./status.ts";
import type { HttpClient, HttpResponse } from "./types.ts";
import { displayUrl, parseHttpUrl } from "./url.ts";

const MAX_REASON_LENGTH = 200;
const ECHOED_LOGIN = /\b(Basic|Bearer) (?![a-z]+\b)\S+/g;

/** How OCI registries, npm, Adoptium and Artifactory say what went wrong. */
const failure = z.union([
  z.object({ errors: z.tuple([z.object({ message: z.string() })], z.unknown()) }).transform((e) => e.errors[0].message),
  z.object({ error: z.string() }).transform(({ error }) => error),
  z.object({ errorMessage: z.string() }).transform(({ errorMessage }) => errorMessage),
]);

export function badReply(where: string, problem: string): BumplineError {
  return new BumplineError("bad-reply", `${displayUrl(where)} ${problem}`);
}

/** Undefined when the thing does not exist. Every other failure stays one. */
export async function ifFound<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (hasFault(error, "not-found")) return undefined;
    throw error;
  }
}

/** The service's own words for a failure, in brackets; empty when it gave none. */
export function reasonOf({ body, headers }: HttpResponse): string {
  const text = body.toString("utf8", 0, 4096);
  let reason: string | undefined;
  try {
    reason = failure.parse(JSON.parse(text));
  } catch {
    // Go's proxies answer in plain text.
    if (headers["content-type"]?.startsWith("text/plain")) reason = text;
  }
  const line = reason?.replace(/[\s\p{C}]+/gu, " ").trim();
  // A cut could split an echoed secret, which the masker would then miss.
  return line && line.length <= MAX_REASON_LENGTH ? ` (${line.replace(ECHOED_LOGIN, "$1 ***")})` : "";
}

/** Passes a 2xx reply through, and turns any other into an error with the service's reason. */
export function expectSuccess(reply: HttpResponse): HttpResponse {
  try {
    return expectOk(reply);
  } catch (error) {
    if (!(error instanceof BumplineError) || error.fault === "not-found") throw error;
    throw new BumplineError(error.fault, error.message + reasonOf(reply), { retryAt: error.retryAt });
  }
}

export function textOf(reply: HttpResponse): string {
  return decodeText(expectSuccess(reply).body, displayUrl(reply.url)).text;
}

export function parseReply<T>(data: unknown, schema: z.ZodType<T>, where: string): T {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw badReply(where, `holds unexpected data at ${issue?.path.join(".") || "its top"}: ${issue?.message}`);
}

function parseJson(text: string, where: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw badReply(where, text.trim() ? "did not answer with JSON" : "gave an empty answer");
  }
}

export function jsonOf<T>(reply: HttpResponse, schema: z.ZodType<T>): T {
  return parseReply(parseJson(textOf(reply), reply.url), schema, reply.url);
}

export async function getJson<T>(http: HttpClient, url: string, schema: z.ZodType<T>, token?: string): Promise<T> {
  return jsonOf(await http({ url, headers: { accept: "application/json", ...bearer(token) } }), schema);
}

export function bearer(token: string | undefined): Record<string, string> {
  return token ? { authorization: `Bearer ${token.trim()}` } : {};
}

/** When a published file was uploaded, which dates releases on services that list none. */
export async function lastModified(http: HttpClient, url: string): Promise<string | undefined> {
  const ask = async () => {
    const reply = await http({ url, method: "HEAD" });
    // Some servers lack HEAD, and a download address that is signed for GET refuses it.
    return expectSuccess(
      [403, 405, 501].includes(reply.status) ? await http({ url, headers: { range: "bytes=0-0" } }) : reply,
    );
  };
  return (await ifFound(ask()))?.headers["last-modified"];
}

/** Adds segments to a base URL's path, each as text. A base without a scheme is https. */
export function joinUrl(base: string, ...segments: string[]): string {
  const url = parseHttpUrl(base.includes("://") ? base : `https://${base}`);
  const escaped = segments.map((segment) => {
    if (segment === "." || segment === "..") throw invalid(`"${segment}" cannot be part of a name or a version`);
    return encodeURIComponent(segment).replaceAll("%40", "@");
  });
  url.pathname = [url.pathname.replace(/\/+$/, ""), ...escaped].join("/");
  return url.href;
}

/** The address in a `Link` header's `next` relation. */
export function nextLink({ headers, url }: HttpResponse): string | undefined {
  const [, link] = /<([^<>]*)>[^<]*?;\s*rel\s*=\s*"?next\b/i.exec(headers.link ?? "") ?? [];
  return link && parseHttpUrl(link, new URL(url)).href;
}
