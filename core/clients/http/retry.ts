import { hasFault } from "../../base/errors.ts";
import { SetupError } from "./errors.ts";
import { retryAfter } from "./status.ts";
import type { HttpClient, HttpResponse } from "./types.ts";

const TRANSIENT_STATUSES = new Set([429, 502, 503, 504]);
const BACKOFF_MS = [250, 750, 2000];
const MAX_WAIT_MS = 30_000;

interface Clock {
  now(): number;
  sleep(ms: number): Promise<void>;
}

/** Tries a read again after a transient failure. Anything else may have had an effect, so it is sent once. */
export function withRetries(http: HttpClient, clock: Clock): HttpClient {
  return async (request) => {
    if (!/^(GET|HEAD)$/i.test(request.method ?? "GET")) return http(request);
    for (const backoff of BACKOFF_MS) {
      let wait = backoff;
      try {
        const reply = await http(request);
        if (request.finalStatuses?.includes(reply.status)) return reply;
        const retryAt = retryAfter(reply.headers, clock.now());
        const isSecondaryLimit = reply.status === 403 && retryAt !== undefined;
        if (!TRANSIENT_STATUSES.has(reply.status) && !isSecondaryLimit) return reply;
        if (retryAt !== undefined) wait = retryAt - clock.now();
        // A spent quota comes back in minutes, and asking on risks a ban.
        if (wait > MAX_WAIT_MS || reply.headers["x-ratelimit-remaining"] === "0") return reply;
      } catch (error) {
        if (!hasFault(error, "unavailable") || error instanceof SetupError) throw error;
      }
      await clock.sleep(Math.max(wait, 0));
    }
    return http(request);
  };
}

/** Makes each GET once, unless it says `no-store`, and keeps its reply if it succeeded. For one run only. */
export function withGetCache(http: HttpClient): HttpClient {
  const replies = new Map<string, Promise<HttpResponse>>();
  return (request) => {
    if ((request.method ?? "GET").toUpperCase() !== "GET" || request.body || request.onData) return http(request);
    if (request.headers?.["cache-control"] === "no-store") return http(request);
    const key = JSON.stringify([request.url, request.headers, request.followRedirects, request.maxBytes]);
    const known = replies.get(key);
    if (known) return known;
    const reply = http(request);
    replies.set(key, reply);
    const forget = () => replies.delete(key);
    reply.then(({ status }) => status < 300 || forget(), forget);
    return reply;
  };
}
