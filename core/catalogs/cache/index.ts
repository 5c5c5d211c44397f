import { LATE, within } from "../../base/deadline.ts";
import type { Environment } from "../../base/environment.ts";
import { hasFault, invalid, isTransient } from "../../base/errors.ts";
import type { Table } from "../../clients/store/table.ts";
import type { Catalog, List, ListItem, ListRequest } from "../../model/catalog.ts";
import { AccessUnknownError, missing, timedOut } from "../read.ts";
import { withBreaker } from "./breaker.ts";
import type { Entry, Scope } from "./entry.ts";
import { listId } from "./entry.ts";
import { ListStore } from "./list-store.ts";
import { Memory, type Slot } from "./memory.ts";
import { refresh } from "./refresh.ts";

const DEFAULT_TTL_SECONDS = 300;
const DEFAULT_MEMORY_BYTES = 40 * 1024 * 1024;
const DEFAULT_WAIT_MS = 25_000;
const PIPELINE_KEEP_MS = 86_400_000;
/** For a subject that is missing, or that the caller was denied. */
const ABSENCE_TTL_MS = 60_000;
/** How long a refresh may hold up callers for whom there is an older list. */
const STALE_AFTER_MS = 3000;
/** How soon a list in memory learns that another process expired it, and how long one caller waits to learn it. */
const RECHECK_EVERY_MS = 5000;
const RECHECK_WAIT_MS = 200;

export interface CacheOptions {
  /** Read for `BUMPLINE_CACHE_TTL`. */
  env: Environment;
  /** Without one, lists are kept in memory only. */
  table?: Table;
  /** Told when the table fails, which callers never see. */
  onStoreError?: (error: unknown) => void;
  memoryBytes?: number;
  now?: () => number;
}

export interface FreshRequest<Item> extends ListRequest<Item> {
  /** Takes only a list that its service confirmed at or after this time, in epoch milliseconds. */
  freshAfter: number;
}

type Request = ListRequest<ListItem> & { freshAfter?: number };

function isEnough({ extent, items, fetchedAt }: Entry, { enough, freshAfter = 0 }: Request): boolean {
  return fetchedAt >= freshAfter && (extent !== "partial" || Boolean(enough?.(items)));
}

/** A layer over any catalog: memory, then the table, then one fetch that all callers share. */
export class ListCache {
  readonly #memory: Memory;
  readonly #table: Table | undefined;
  readonly #store: ListStore | undefined;
  readonly #ttlMs: number;
  readonly #now: () => number;
  #revision = 0;

  constructor({ env, table, onStoreError = () => {}, memoryBytes, now = Date.now }: CacheOptions) {
    this.#memory = new Memory(memoryBytes ?? DEFAULT_MEMORY_BYTES);
    this.#table = table && withBreaker(table, now, onStoreError);
    this.#store = this.#table && new ListStore(this.#table);
    this.#ttlMs = cacheTtlSeconds(env) * 1000;
    this.#now = now;
  }

  /** Grows whenever this process expires a list, or begins or ends a refresh. */
  get revision(): number {
    return this.#revision;
  }

  /** For look-ups: takes a list within its lifetime, or a stale one when it cannot be refreshed. */
  async read<Item extends ListItem>(
    catalog: Catalog<Item>,
    scope: Scope,
    request: ListRequest<Item> = {},
  ): Promise<List<Item>> {
    // The list's name is part of the address, so whatever is found there has that list's type of item.
    const { entry, stale } = await this.#find(catalog as unknown as Catalog, scope, request as Request);
    if (entry.missing) throw missing(catalog);
    const { items, latest, extent, fetchedAt } = entry;
    return { items: items as readonly Item[], latest, complete: extent === "whole", fetchedAt, stale };
  }

  /**
   * For pipelines, which must never write from a stale list. The scope is that of the catalog's own address and
   * credentials, so a list reaches only readers who could have fetched it themselves, and no look-up.
   */
  readFresh<Item extends ListItem>(catalog: Catalog<Item>, request: FreshRequest<Item>): Promise<List<Item>> {
    const scope = { id: `pipeline-${listId(catalog)}`, account: "own", keepMs: PIPELINE_KEEP_MS };
    return this.read(catalog, scope, { waitMs: Infinity, ...request });
  }

  /** Ends the lifetime of a subject's lists in every scope, so the next read revalidates. */
  async expire(subject: string): Promise<void> {
    const at = this.#now();
    this.#revision++;
    for (const slot of this.#memory.slotsOf(subject)) slot.expiredAt = at;
    // Without the mark, other processes keep their lists to the end of their lifetime.
    await this.#store?.markExpired(subject, at).catch(() => {});
  }

  async #find(catalog: Catalog, scope: Scope, request: Request) {
    const { freshAfter, waitMs = DEFAULT_WAIT_MS } = request;
    const now = this.#now;
    const askedAt = now();
    const deadline = askedAt + waitMs;
    const slot = this.#memory.use({ subject: catalog.subject, list: catalog.list, scope });
    if (slot.entry && !slot.pending && askedAt - slot.checkedAt > RECHECK_EVERY_MS) await this.#recheck(slot);

    const held = () => (slot.entry && isEnough(slot.entry, request) ? slot.entry : undefined);
    const warm = held();
    if (warm && this.#isFresh(slot, warm, freshAfter)) return { entry: warm, stale: false };
    // With no token, every badge that prefers tag dates is denied them; that must cost as little as a hit.
    const { refusal } = slot;
    if (refusal && this.#isFresh(slot, { fetchedAt: refusal.at, missing: true }, freshAfter)) throw refusal.error;
    const fallBack = () => {
      const entry = held();
      if (entry && this.#isFresh(slot, entry, freshAfter)) return { entry, stale: false };
      if (freshAfter !== undefined) return undefined;
      return entry && !entry.missing && now() - entry.fetchedAt < scope.keepMs ? { entry, stale: true } : undefined;
    };

    try {
      for (;;) {
        const isOurs = !slot.pending;
        slot.pending ??= { startedAt: now(), result: this.#refresh(slot, catalog, request) };
        const { startedAt, result } = slot.pending;
        let entry = await within(Math.min(deadline, startedAt + STALE_AFTER_MS) - now(), result);
        if (entry === LATE && !fallBack()) entry = await within(deadline - now(), result);
        if (entry === LATE) throw timedOut(catalog);
        // Another caller's fetch may have read too few pages for this one, or begun before the list was expired.
        if (isOurs || (isEnough(entry, request) && entry.fetchedAt >= slot.expiredAt)) return { entry, stale: false };
      }
    } catch (error) {
      const isOutage = isTransient(error) || hasFault(error, "bad-reply");
      const older = isOutage && !(error instanceof AccessUnknownError) ? fallBack() : undefined;
      if (older) return older;
      throw error;
    }
  }

  #isFresh(
    { expiredAt }: Slot,
    { fetchedAt, missing }: Pick<Entry, "fetchedAt" | "missing">,
    freshAfter?: number,
  ): boolean {
    if (freshAfter !== undefined) return fetchedAt > expiredAt && fetchedAt >= freshAfter;
    const ttlMs = missing ? Math.min(this.#ttlMs, ABSENCE_TTL_MS) : this.#ttlMs;
    return fetchedAt > expiredAt && this.#now() - fetchedAt < ttlMs;
  }

  async #recheck(slot: Slot): Promise<void> {
    slot.checkedAt = this.#now();
    const checking = this.#store?.expiredAt(slot.address.subject).then((at) => {
      slot.expiredAt = Math.max(slot.expiredAt, at);
    });
    if (checking) await within(RECHECK_WAIT_MS, checking).catch(() => {});
  }

  async #refresh(slot: Slot, catalog: Catalog, request: Request): Promise<Entry> {
    const { freshAfter, runStartedAt } = request;
    const enough = request.enough && neverThrowing(request.enough);
    this.#revision++;
    try {
      return await refresh({
        slot,
        table: this.#table,
        now: this.#now,
        memory: this.#memory,
        runStartedAt,
        isFresh: (entry) => this.#isFresh(slot, entry, freshAfter),
        isEnough: (entry) => isEnough(entry, { enough, freshAfter }),
        fetch: (previous) => catalog.fetch({ previous: enough ? previous : (slot.replaced ?? previous), enough }),
      });
    } catch (error) {
      if (hasFault(error, "denied")) slot.refusal = { error, at: this.#now() };
      throw error;
    } finally {
      slot.pending = undefined;
      this.#revision++;
    }
  }
}

/** A caller's pattern that times out must not fail a fetch that others share. That caller gets the error later. */
function neverThrowing(enough: (items: readonly ListItem[]) => boolean) {
  return (items: readonly ListItem[]) => {
    try {
      return enough(items);
    } catch {
      return true;
    }
  };
}

export function cacheTtlSeconds(env: Environment): number {
  const given = env.BUMPLINE_CACHE_TTL?.trim();
  if (!given) return DEFAULT_TTL_SECONDS;
  if (!/^\d+(\.\d+)?$/.test(given)) throw invalid(`BUMPLINE_CACHE_TTL must be a number of seconds, not "${given}"`);
  return Number(given);
}
