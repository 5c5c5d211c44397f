import pLimit from "p-limit";
import { BumplineError, hasFault } from "../../base/errors.ts";
import type { RepositoryServices } from "../context.ts";

/** GitHub allows 80 writes a minute, and 500 an hour that make content for people to see. A little is left for others. */
const EVERY_WRITE = { count: 75, ms: 60_000 };
const CONTENT = { count: 480, ms: 3_600_000 };
const MAX_WAIT_MS = 3_660_000;
const MAX_REFUSALS = 3;

type Clock = Pick<RepositoryServices, "now" | "sleep" | "deadline">;

/** One token's writes: one at a time, and under GitHub's secondary limits. */
export class WriteLimiter {
  readonly #clock: Clock;
  readonly #inTurn = pLimit(1);
  readonly #writes: number[] = [];
  readonly #contents: number[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  send<T>(call: () => Promise<T>, makesContent: boolean): Promise<T> {
    return this.#inTurn(async () => {
      for (let refusals = 0; ; refusals++) {
        await this.#waitUntil(
          Math.max(freeAt(this.#writes, EVERY_WRITE), makesContent ? freeAt(this.#contents, CONTENT) : 0),
        );
        try {
          return await call();
        } catch (error) {
          // A call that a limit refused has had no effect.
          if (!hasFault(error, "rate-limited") || error.retryAt === undefined || refusals >= MAX_REFUSALS) throw error;
          await this.#waitUntil(error.retryAt, error);
        } finally {
          this.#writes.push(this.#clock.now());
          if (makesContent) this.#contents.push(this.#clock.now());
        }
      }
    });
  }

  async #waitUntil(time: number, refusal?: BumplineError): Promise<void> {
    const { now, sleep, deadline = now() + MAX_WAIT_MS } = this.#clock;
    if (time <= now()) return;
    if (time <= deadline) return sleep(time - now());
    throw refusal ?? new BumplineError("rate-limited", "GitHub's limit on writes is reached", { retryAt: time });
  }
}

function freeAt(times: number[], { count, ms }: typeof EVERY_WRITE): number {
  return (times.at(-count) ?? -Infinity) + ms;
}
