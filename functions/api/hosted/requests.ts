import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import type { MiddlewareHandler } from "hono";
import type { ZodType } from "zod";
import { invalid } from "../../../core/base/errors.ts";
import { decodeText } from "../../../core/base/text/encoding.ts";
import { problem } from "../problem.ts";

export function validated<T>(schema: ZodType<T>, value: unknown): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const issues = parsed.error.issues.slice(0, 10);
  throw invalid(
    issues.map(({ path, message }) => `${path.join(".") || "the body"}: ${message}`.slice(0, 300)).join("; "),
  );
}

export function parseJson(bytes: Uint8Array): unknown {
  const { text } = decodeText(bytes, "the body");
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which can hold a secret.
    const position = /at position (\d+)/.exec(String(error))?.[1];
    throw invalid(`the body is not JSON${position ? ` at character ${position}` : ""}`);
  }
}

/** Compares digests, so that neither the content nor the length of `secret` shows in the time taken. */
function equalsInConstantTime(given: string, secret: string): boolean {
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
    return equalsInConstantTime(given.trim(), key) ? next() : refuse("the API key is wrong");
  };
}

export function isSigned(body: Uint8Array, signature: string, secret: string): boolean {
  return equalsInConstantTime(signature, `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`);
}
