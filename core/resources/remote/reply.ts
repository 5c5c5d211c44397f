import type { ZodType } from "zod";
import { BumplineError, hasFault, invalid } from "../../errors.ts";
import { expectOk } from "../../http/status.ts";
import type { HttpClient, HttpResponse } from "../../http/types.ts";
import { displayUrl, parseHttpUrl } from "../../http/url.ts";
import { decodeText } from "../../text/encoding.ts";

export function badReply(where: string, problem: string): BumplineError {
  return new BumplineError("bad-reply", `${displayUrl(where)} ${problem}`);
}

export function notFound(message: string): BumplineError {
  return new BumplineError("not-found", message);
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

export function textOf(reply: HttpResponse): string {
  return decodeText(expectOk(reply).body, displayUrl(reply.url)).text;
}

export function checked<T>(data: unknown, schema: ZodType<T>, where: string): T {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw badReply(where, `holds unexpected data at ${issue?.path.join(".") || "its top"}: ${issue?.message}`);
}

export function parseJson(text: string, where: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw badReply(where, text.trim() ? "did not answer with JSON" : "gave an empty answer");
  }
}

export function jsonOf<T>(reply: HttpResponse, schema: ZodType<T>): T {
  return checked(parseJson(textOf(reply), reply.url), schema, reply.url);
}

export async function getJson<T>(http: HttpClient, url: string, schema: ZodType<T>, token?: string): Promise<T> {
  const headers = { accept: "application/json", ...(token && { authorization: `Bearer ${token}` }) };
  return jsonOf(await http({ url, headers }), schema);
}

/** When a published file was uploaded, which dates releases on services that list none. */
export async function lastModified(http: HttpClient, url: string): Promise<string | undefined> {
  return (await ifFound(http({ url, method: "HEAD" }).then(expectOk)))?.headers["last-modified"];
}

/** Adds segments to a base URL's path, each as text. A base without a scheme is https. */
export function urlOf(base: string, ...segments: string[]): string {
  const url = parseHttpUrl(base.includes("://") ? base : `https://${base}`);
  const escaped = segments.map((segment) => {
    if (segment === "." || segment === "..") throw invalid(`"${segment}" cannot be part of a name or a version`);
    return encodeURIComponent(segment).replaceAll("%40", "@");
  });
  url.pathname = [url.pathname.replace(/\/+$/, ""), ...escaped].join("/");
  return url.href;
}
