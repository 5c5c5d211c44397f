import { LRUCache } from "lru-cache";
import { BumplineError, isTransient } from "../../base/errors.ts";
import { errorFromReply } from "../../clients/github/errors.ts";
import type { HttpClient, HttpRequest, HttpResponse } from "../../clients/http/types.ts";

/** GitHub ends a call that takes it ten seconds; the rest is for the transfer. */
const TIMEOUT_MS = 15_000;
const MAX_PAUSES = 1000;

/** Git, REST and GraphQL are limited apart, and each token has its own allowance. */
function allowanceOf({ url, headers }: HttpRequest): string {
  const channel = headers?.["git-protocol"] ? "git" : url.endsWith("/graphql") ? "graphql" : "rest";
  return `${channel} ${headers?.authorization ?? ""}`;
}

/** Limits each call's time, and makes no call while GitHub has asked for a pause: asking on risks a ban. */
export function withRateLimit(http: HttpClient, now: () => number): HttpClient {
  const pauses = new LRUCache<string, BumplineError>({ max: MAX_PAUSES });
  return async (request) => {
    const allowance = allowanceOf(request);
    const current = pauses.get(allowance);
    if (current?.retryAt && current.retryAt > now()) throw current;
    pauses.delete(allowance);
    const reply = await http({ timeoutMs: TIMEOUT_MS, ...request });
    const pause = pauseAfter(reply, now());
    if (pause) pauses.set(allowance, pause);
    return reply;
  };
}

/** Other callers get this error too, so it says nothing of the call that caused it. */
function pauseAfter(reply: HttpResponse, now: number): BumplineError | undefined {
  // The last call of an allowance succeeds, and GraphQL answers 200 even past it; only the headers tell.
  const isSpent = reply.headers["x-ratelimit-remaining"] === "0";
  if (reply.status < 400 && !isSpent) return undefined;
  const refusal = errorFromReply(isSpent ? { ...reply, status: 429 } : reply, now);
  const { fault, retryAt } = refusal;
  if (!retryAt || !isTransient(refusal)) return undefined;
  if (fault === "rate-limited") return refusal;
  return new BumplineError(fault, `${new URL(reply.url).host} is unavailable, and asked for a pause`, { retryAt });
}
