import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import type { MiddlewareHandler } from "hono";
import { problem } from "../problem.ts";

/** Compares digests, so that neither the content nor the length of `secret` shows in the time taken. */
function isSame(given: string, secret: string): boolean {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(secret));
}

export function requireApiKey(apiKey: () => Promise<string | undefined>): MiddlewareHandler {
  const refuse = (detail: string) => problem(401, detail, { "www-authenticate": 'Bearer realm="bumpline"' });
  return async ({ req }, next) => {
    const given = /^Bearer +(.+)$/i.exec(req.header("authorization") ?? "")?.[1] ?? req.header("x-api-key");
    if (!given) return refuse("this route needs the API key, as Authorization: Bearer <key>");
    const key = (await apiKey())?.trim();
    if (!key) return refuse("hosted pipelines are closed, because this service has no API key");
    return isSame(given.trim(), key) ? next() : refuse("the API key is wrong");
  };
}

export function isSigned(body: Uint8Array, signature: string, secret: string): boolean {
  return isSame(signature, `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`);
}
