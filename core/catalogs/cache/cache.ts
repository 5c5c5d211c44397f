import { LATE, within } from "../../base/deadline.ts";
import { BumplineError, hasFault, isTransient } from "../../base/errors.ts";
import type { Table } from "../../clients/store/table.ts";
import type { Address, AnyItem, Entry } from "./entry.ts";
import { ListStore } from "./list-store.ts";
import { type Flight, Memory, type Slot } from "./memory.ts";
import { type Refresh, refresh } from "./refresh.ts";

/** For a repository that is missing, or that the caller was denied. */
const ABSENCE_TTL_MS = 60_000;
/** How long a refresh may hold up callers for whom there is an older list. */
const STALE_AFTER_MS = 3000;
/** How soon a list in memory learns that another process expired it, and how long one caller waits to learn it. */
const RECHECK_EVERY_MS = 5000;
const RECHECK_WAIT_MS = 200;

export interface CacheOptions {
  table: Table | undefined;
  ttlMs: number;
  memoryBytes: number;
  now(): number;
}

export interface Lookup {
  address: Address;
  enough: ((items: readonly AnyItem[]) => boolean) | undefined;
  waitMs: number;
  fetch(previous: Entry | undefined, enough: Lookup["enough"]): ReturnType<Refresh["fetch"]>;
}

const reaches = (entry: Entry, enough: Lookup["enough"]) => entry.extent !== "partial" || !!enough?.(entry.items);

/** Memory, then the table, then one fetch that all callers share. */
export class ListCache {
  readonly #options: CacheOptions;
  readonly #memory: Memory;
  readonly #shelf: ListStore | undefined;

  constructor(options: CacheOptions) {
    this.#options = options;
    this.#memory = new Memory(options.memoryBytes);
    this.#shelf = options.table && new ListStore(options.table);
  }

  async read(lookup: Lookup): Promise<{ entry: Entry; stale: boolean }> {
    const { now } = this.#options;
    const { address, enough } = lookup;
    const askedAt = now();
    const deadline = askedAt + lookup.waitMs;
    const slot = this.#memory.use(address);
    if (slot.entry && !slot.flight && askedAt - slot.checkedAt > RECHECK_EVERY_MS) await this.#recheck(slot);

    const held = () => (slot.entry && reaches(slot.entry, enough) ? slot.entry : undefined);
    const warm = held();
    if (warm && this.#isFresh(slot, warm)) return { entry: warm, stale: false };
    // With no token, every badge that prefers tag dates is denied them; that must cost as little as a hit.
    const { refusal } = slot;
    if (refusal && this.#isFresh(slot, { fetchedAt: refusal.at, missing: true })) throw refusal.error;
    const fallBack = () => {
      const entry = held();
      if (entry && this.#isFresh(slot, entry)) return { entry, stale: false };
      return entry && !entry.missing && now() - entry.fetchedAt < address.keepMs ? { entry, stale: true } : undefined;
    };

    try {
      for (;;) {
        const isOurs = !slot.flight;
        const { startedAt, result } = slot.flight ?? this.#launch(slot, lookup);
        let entry = await within(Math.min(deadline, startedAt + STALE_AFTER_MS) - now(), result);
        if (entry === LATE && !fallBack()) entry = await within(deadline - now(), result);
        if (entry === LATE) throw new BumplineError("timeout", "GitHub did not answer in time");
        // Another caller's fetch may have stopped short of this question, or begun before the list was expired.
        if (isOurs || (reaches(entry, enough) && entry.fetchedAt >= slot.expiredAt)) return { entry, stale: false };
      }
    } catch (error) {
      const older = isTransient(error) || hasFault(error, "bad-reply") ? fallBack() : undefined;
      if (older) return older;
      throw error;
    }
  }

  async expire(repository: string): Promise<void> {
    const at = this.#options.now();
    for (const slot of this.#memory.slotsOf(repository)) slot.expiredAt = at;
    // Without the mark, other processes keep their lists to the end of their lifetime.
    await this.#shelf?.markExpired(repository, at).catch(() => {});
  }

  #isFresh({ expiredAt }: Slot, { fetchedAt, missing }: Pick<Entry, "fetchedAt" | "missing">): boolean {
    const { ttlMs, now } = this.#options;
    return fetchedAt > expiredAt && now() - fetchedAt < (missing ? Math.min(ttlMs, ABSENCE_TTL_MS) : ttlMs);
  }

  async #recheck(slot: Slot): Promise<void> {
    slot.checkedAt = this.#options.now();
    const learning = this.#shelf?.expiredAt(slot.address.repository).then((at) => {
      slot.expiredAt = Math.max(slot.expiredAt, at);
    });
    if (learning) await within(RECHECK_WAIT_MS, learning).catch(() => {});
  }

  #launch(slot: Slot, { enough, fetch }: Lookup): Flight {
    const { table, now } = this.#options;
    const shared = enough && neverThrowing(enough);
    const result = refresh({
      slot,
      table,
      now,
      memory: this.#memory,
      isFresh: (entry) => this.#isFresh(slot, entry),
      answers: (entry) => reaches(entry, shared),
      fetch: (previous) => fetch(previous, shared),
    })
      .catch((error) => {
        if (hasFault(error, "denied")) slot.refusal = { error, at: now() };
        throw error;
      })
      .finally(() => {
        slot.flight = undefined;
      });
    slot.flight = { startedAt: now(), result };
    return slot.flight;
  }
}

/** One caller's runaway pattern must not fail a fetch that others share. That caller meets the error on its own. */
function neverThrowing(enough: (items: readonly AnyItem[]) => boolean) {
  return (items: readonly AnyItem[]) => {
    try {
      return enough(items);
    } catch {
      return true;
    }
  };
}
