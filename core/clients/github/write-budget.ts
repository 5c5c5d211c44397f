/** Keeps each account's writes under GitHub's secondary rate limits, for all the runs that share a `WriteBudgets`. */
import pLimit, { type LimitFunction } from "p-limit";
import { BumplineError, hasFault, isTransient } from "../../base/errors.ts";

/**
 * GitHub allows 80 writes a minute, and 500 an hour that make content for people to see. A few are left for others,
 * and the periods are a little longer, since GitHub counts a call when it arrives.
 */
const EVERY_WRITE = { count: 75, ms: 62_000 };
const CONTENT = { count: 480, ms: 3_602_000 };
/** A longer wait is left to the caller, which can end its Lambda meanwhile, and must renew an App's token after it. */
const MAX_WAIT_MS = 150_000;
const MAX_REFUSALS = 3;
const MAX_REFUSAL_MS = 3_660_000;
const TICK_MS = 1000;

/** An account's recent writes, in epoch milliseconds, oldest first. */
export interface WriteLog {
  writes: number[];
  contents: number[];
  /** Set when GitHub has refused a write and asked for a short pause. */
  pausedUntil: number;
}

/** Where processes share their logs. */
export interface WriteLogStore {
  /** Replaces a log atomically. `change` may be called again, and gives undefined to leave the log as it is. */
  update(account: string, change: (log: WriteLog | undefined) => WriteLog | undefined): Promise<void>;
}

export interface Clock {
  now(): number;
  sleep(ms: number): Promise<void>;
  /** No wait goes past this. */
  deadline?: number;
}

/** Nothing was sent. The write can be made at `retryAt`. */
export class WriteBudgetSpent extends BumplineError {
  constructor(retryAt: number) {
    super("rate-limited", "GitHub's limit on writes is reached", { retryAt });
  }
}

interface Account {
  id: string;
  inTurn: LimitFunction;
  log: WriteLog;
}

export class WriteBudgets {
  readonly #accounts = new Map<string, Account>();
  readonly #store: WriteLogStore | undefined;

  /** Without a store, only this object's own writes count. */
  constructor(store?: WriteLogStore) {
    this.#store = store;
  }

  /** Makes an account's calls one at a time, as GitHub asks. `id` is stored, so it must not be a secret. */
  send<T>(id: string, clock: Clock, call: () => Promise<T>, makesContent: boolean): Promise<T> {
    const account = this.#account(id, clock.now());
    return account.inTurn(async () => {
      for (let refusals = 0; ; refusals++) {
        await this.#spend(account, clock, makesContent);
        try {
          return await call();
        } catch (error) {
          // A call that a limit refused has had no effect, so it can be sent again.
          if (!hasFault(error, "rate-limited") || error.retryAt === undefined) throw error;
          const { retryAt } = error;
          const isShort = mayWait(clock, retryAt);
          const mayStay = isShort || (clock.deadline === undefined && retryAt <= clock.now() + MAX_REFUSAL_MS);
          if (!mayStay || refusals >= MAX_REFUSALS) throw error;
          // A long pause may be for one API's hourly quota alone, so other processes find out for themselves.
          if (isShort)
            await this.#update(account, (log) => ({ ...log, pausedUntil: Math.max(log.pausedUntil, retryAt) }));
          await sleepUntil(clock, retryAt);
        }
      }
    });
  }

  /** Waits until the log has room, and enters one write. */
  async #spend(account: Account, clock: Clock, makesContent: boolean): Promise<void> {
    for (;;) {
      let freeAt = 0;
      await this.#update(account, ({ writes, contents, pausedUntil }) => {
        const now = clock.now();
        freeAt = Math.max(pausedUntil, roomAt(writes, EVERY_WRITE), makesContent ? roomAt(contents, CONTENT) : 0);
        if (freeAt > now) return undefined;
        freeAt = 0;
        const add = (times: number[], { ms }: typeof CONTENT) => [...times.filter((time) => time > now - ms), now];
        return {
          writes: add(writes, EVERY_WRITE),
          contents: makesContent ? add(contents, CONTENT) : contents,
          pausedUntil,
        };
      });
      if (freeAt === 0) return;
      if (!mayWait(clock, freeAt)) throw new WriteBudgetSpent(freeAt);
      await sleepUntil(clock, freeAt);
    }
  }

  async #update(account: Account, change: (log: WriteLog) => WriteLog | undefined): Promise<void> {
    const known = account.log;
    const apply = (log = known) => {
      const changed = change(log);
      account.log = changed ?? log;
      return changed;
    };
    if (!this.#store) return void apply();
    // While the store is down, the log that was last seen is better than no writes at all.
    await this.#store
      .update(account.id, apply)
      .catch((error) => (isTransient(error) ? apply() : Promise.reject(error)));
  }

  #account(id: string, now: number): Account {
    for (const { id: other, inTurn, log } of this.#accounts.values()) {
      const isIdle = inTurn.activeCount + inTurn.pendingCount === 0;
      if (isIdle && Math.max(log.writes.at(-1) ?? 0, log.pausedUntil) + CONTENT.ms < now) this.#accounts.delete(other);
    }
    const account = this.#accounts.get(id) ?? {
      id,
      inTurn: pLimit(1),
      log: { writes: [], contents: [], pausedUntil: 0 },
    };
    this.#accounts.set(id, account);
    return account;
  }
}

function roomAt(times: number[], { count, ms }: typeof CONTENT): number {
  return (times.at(-count) ?? -Infinity) + ms;
}

function mayWait({ now, deadline = Infinity }: Clock, until: number): boolean {
  return until <= Math.min(deadline, now() + MAX_WAIT_MS);
}

/** Goes by the clock, since timers stand still while a machine is suspended. */
export async function sleepUntil({ now, sleep }: Clock, time: number): Promise<void> {
  while (now() < time) await sleep(Math.min(time - now(), TICK_MS));
}
