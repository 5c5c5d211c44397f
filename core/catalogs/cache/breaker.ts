import { BumplineError, hasFault } from "../../base/errors.ts";
import type { Table } from "../../clients/store/table.ts";

const TICK_MS = 100;
const TIMEOUT_TICKS = 10;
const OPEN_MS = 15_000;

/**
 * A circuit breaker. A call that fails or takes over a second makes further calls fail at once
 * for a while, so an outage costs one request a little rather than each of them a lot.
 */
export function withBreaker(table: Table, now: () => number, report: (error: unknown) => void): Table {
  let openUntil = 0;

  function call<T>(work: () => Promise<T>): Promise<T> {
    if (now() < openUntil) return Promise.reject(new BumplineError("unavailable", "the table failed a moment ago"));
    return new Promise((resolve, reject) => {
      const giveUp = (error: unknown) => {
        clearInterval(timer);
        if (hasFault(error, "unavailable") && now() >= openUntil) {
          openUntil = now() + OPEN_MS;
          report(error);
        }
        reject(error);
      };
      // Counting ticks leaves out the time for which this process was busy, as when it loads the SDK, or frozen.
      let ticks = 0;
      const timer = setInterval(() => {
        if (++ticks === TIMEOUT_TICKS) giveUp(new BumplineError("unavailable", "the table did not answer in time"));
      }, TICK_MS);
      work().then(
        (value) => {
          clearInterval(timer);
          // A late answer shows that the table was only slow.
          if (ticks >= TIMEOUT_TICKS) openUntil = 0;
          resolve(value);
        },
        (error) => ticks < TIMEOUT_TICKS && giveUp(error),
      );
    });
  }

  return {
    get: (key) => call(() => table.get(key)),
    put: (item, condition) => call(() => table.put(item, condition)),
    delete: (key, condition) => call(() => table.delete(key, condition)),
    query: (pk, query) => call(() => table.query(pk, query)),
  };
}
