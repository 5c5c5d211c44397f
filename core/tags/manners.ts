import { type GitHubError, refusalOf } from "../github/errors.ts";
import type { HttpClient, HttpRequest, HttpResponse } from "../http/types.ts";

/** GitHub ends a call that takes it ten seconds; the rest is for the transfer. */
const TIMEOUT_MS = 15_000;
const MAX_PAUSES = 1000;

/** Git, REST and GraphQL are limited apart, and each token has its own allowance. */
function allowanceOf({ url, headers }: HttpRequest): string {
  const channel = headers?.["git-protocol"] ? "git" : url.endsWith("/graphql") ? "graphql" : "rest";
  return `${channel} ${headers?.authorization ?? ""}`;
}

/** Limits each call's time, and makes no call while GitHub has asked for a pause: asking on risks a ban. */
export function withManners(http: HttpClient, now: () => number): HttpClient {
  const pauses = new Map<string, GitHubError>();
  return async (request) => {
    const allowance = allowanceOf(request);
    const pause = pauses.get(allowance);
    if (pause?.retryAt && pause.retryAt > now()) throw pause;
    pauses.delete(allowance);
    const reply = await http({ timeoutMs: TIMEOUT_MS, ...request });
    const refusal = reply.status >= 400 ? refusalOf(reply, now()) : spentAllowance(reply, now());
    if (refusal?.retryAt) {
      const [oldest] = pauses.keys();
      if (oldest !== undefined && pauses.size >= MAX_PAUSES) pauses.delete(oldest);
      pauses.set(allowance, refusal);
    }
    return reply;
  };
}

/** The last call of an allowance succeeds, and GraphQL answers 200 even past it; only the headers tell. */
function spentAllowance(reply: HttpResponse, now: number): GitHubError | undefined {
  return reply.headers["x-ratelimit-remaining"] === "0" ? refusalOf({ ...reply, status: 429 }, now) : undefined;
}
