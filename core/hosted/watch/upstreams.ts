/** How the watcher treats upstreams: each list is asked once a round, at a limited rate, and less often while it fails. */
import pLimit, { type LimitFunction } from "p-limit";
import { BumplineError, hasFault, messageOf } from "../../base/errors.ts";
import type { HttpClient, HttpResponse } from "../../clients/http/types.ts";
import type { WatchProblem } from "../store/watches.ts";

const READS_PER_SERVICE = 32;
/** Once this many lists have met a rate limit with the same credentials, the limit is taken to be the account's. */
const LIMITED_LISTS_PER_ACCOUNT = 10;
const MAX_BACKOFF_MS = 3_600_000;
/** At most this many rounds are left out, so that a short interval means a quick recovery too. */
const MAX_BACKOFF_ROUNDS = 16;
/** Short, since an index can be tens of megabytes, and the cache takes a list as confirmed when it was asked for. */
const REPLY_SHARED_MS = 2000;
/** GitHub's secondary limit is 900 REST reads a minute, 304s included. These allow 780, and leave the rest to runs. */
const GITHUB = { burst: 300, everyMs: 125, subject: /^(?:https:\/\/)?(?:api\.)?(?:github\.com|[^/]+\.ghe\.com)\// };

type Backoff = NonNullable<WatchProblem["backoff"]>;
export type Failure = WatchProblem & { backoff: Backoff };

export interface Clock {
  now(): number;
  sleep(ms: number): Promise<void>;
}

/** Spaces out requests across rounds. The result runs `read` when its turn has come. */
export function createThrottle({ now, sleep }: Clock) {
  const limits = new Map<string, LimitFunction>();
  /** When the requests to GitHub so far would have ended at the steady rate. */
  let githubBusyUntil = 0;
  return async <T>({ subject, service }: { subject: string; service: string }, read: () => Promise<T>) => {
    if (GITHUB.subject.test(subject)) {
      githubBusyUntil = Math.max(githubBusyUntil, now()) + GITHUB.everyMs;
      const wait = githubBusyUntil - GITHUB.burst * GITHUB.everyMs - now();
      if (wait > 0) await sleep(wait);
    }
    const limit = limits.get(service) ?? pLimit(READS_PER_SERVICE);
    limits.set(service, limit);
    return limit(read);
  };
}

/**
 * For one round. Each chart is a list of its own, but those of a Helm repository come in one `index.yaml`.
 * What sources ask about one version, such as its date for `age`, is in no list.
 */
export function sharingReplies(http: HttpClient): HttpClient {
  const replies = new Map<string, Promise<HttpResponse>>();
  return (request) => {
    if (request.method !== "HEAD" && !/(index\.yaml|\/@v\/[^/]+\.info)(\?|$)/.test(request.url)) return http(request);
    const key = JSON.stringify([request.method, request.url, request.headers]);
    const known = replies.get(key);
    if (known) return known;
    const reply = http(request);
    const forget = () => setTimeout(() => replies.delete(key), REPLY_SHARED_MS).unref();
    replies.set(key, reply);
    reply.then(forget, forget);
    return reply;
  };
}

/** One round's view of the upstreams. An `id` names one list with its credentials, or a source that reads no list. */
export class Upstreams {
  readonly #startedAt: number;
  readonly #intervalMs: number;
  readonly #failures = new Map<string, Failure>();
  readonly #firstReads = new Map<string, Promise<unknown>>();
  readonly #rateLimits = new Map<string, BumplineError[]>();

  constructor(startedAt: number, intervalMs: number, known: WatchProblem[] = []) {
    this.#startedAt = startedAt;
    this.#intervalMs = intervalMs;
    for (const { backoff, ...problem } of known) {
      const latest = backoff && this.#failures.get(backoff.id)?.backoff.retryAt;
      if (backoff && backoff.retryAt >= (latest ?? 0)) this.#failures.set(backoff.id, { ...problem, backoff });
    }
  }

  /** How many were asked. */
  get size(): number {
    return this.#firstReads.size;
  }

  /** The last failure, while it is too soon to ask again. */
  backingOff(id: string): Failure | undefined {
    const failure = this.#failures.get(id);
    return failure && failure.backoff.retryAt > this.#startedAt ? failure : undefined;
  }

  /** Only a round's first caller asks the upstream, through `first`. The others share its result, or then call `again`. */
  async read<T>(id: string, first: () => Promise<T>, again?: () => Promise<T>): Promise<T> {
    const earlier = this.#firstReads.get(id) as Promise<T> | undefined;
    if (earlier) return earlier.then(again);
    const failure = this.backingOff(id);
    // A source may go on to another repository when one lacks the package, but not when one is down.
    if (failure) throw new BumplineError(failure.backoff.isMissing ? "not-found" : "unavailable", failure.error);
    const reading = first();
    this.#firstReads.set(id, reading);
    return reading;
  }

  /** Asking on while an account's limit is spent risks a ban. */
  async unlessLimited<T>(account: string, read: () => Promise<T>): Promise<T> {
    const errors = this.#rateLimits.get(account) ?? [];
    this.#rateLimits.set(account, errors);
    if (errors.length >= LIMITED_LISTS_PER_ACCOUNT) throw errors.at(-1);
    return read().catch((error) => {
      if (hasFault(error, "rate-limited")) errors.push(error);
      throw error;
    });
  }

  /** Counts one failure a round, however many sources met it. */
  fail(id: string, upstream: string, error: unknown): Failure {
    const known = this.backingOff(id);
    if (known) return known;
    const failures = (this.#failures.get(id)?.backoff.failures ?? 0) + 1;
    const rounds = Math.min(2 ** failures, MAX_BACKOFF_ROUNDS, Math.max(2, MAX_BACKOFF_MS / this.#intervalMs));
    // Half a round early, so that a round which starts a little too soon does not miss it.
    const pause = this.#startedAt + (rounds - 0.5) * this.#intervalMs;
    const retryAt = Math.ceil(Math.max(pause, (error instanceof BumplineError && error.retryAt) || 0));
    const failure = {
      upstream,
      error: messageOf(error),
      backoff: { id, failures, retryAt, isMissing: hasFault(error, "not-found") },
    };
    this.#failures.set(id, failure);
    return failure;
  }
}
