import { setTimeout as sleep } from "node:timers/promises";
import { BumplineError, hasFault } from "../../base/errors.ts";
import type { Table } from "../../clients/store/table.ts";
import type { Snapshot } from "../../model/catalog.ts";
import type { Entry } from "./entry.ts";
import { isSameList } from "./entry.ts";
import { type Lease, takeLease } from "./lease.ts";
import { type Head, ListStore } from "./list-store.ts";
import type { Memory, Slot } from "./memory.ts";

const FIRST_POLL_MS = 25;
const MAX_POLL_MS = 250;
/** After this, a process that waits for another's fetch makes its own. */
const MAX_POLLS = 120;

export interface Refresh {
  slot: Slot;
  memory: Memory;
  table: Table | undefined;
  now(): number;
  /** What is fetched counts as no newer than this. */
  runStartedAt: number | undefined;
  isFresh(entry: Entry): boolean;
  /** Whether the entry is as new, and holds as many pages, as the caller demands. */
  isEnough(entry: Entry): boolean;
  fetch(previous: Entry | undefined): Promise<Snapshot>;
}

/** Brings a slot up to date: from the table if another process has fetched, else from the service under a lease. */
export async function refresh(job: Refresh): Promise<Entry> {
  const { slot, table } = job;
  // Without the table an answer costs more, but still comes.
  const turn = table && (await awaitTurn(job, table).catch(() => undefined));
  if (turn instanceof BumplineError) throw turn;
  if (turn && "entry" in turn) return turn.entry;

  const store = table && new ListStore(table);
  let failure: unknown;
  try {
    const entry = await fetchEntry(job);
    if (entry.missing) await forgetSubject(job, store);
    job.memory.fill(slot, entry);
    // Lambda freezes once it has replied, so the write cannot be left for later.
    entry.generation = await store?.save(slot.address, entry, turn?.head).catch(() => undefined);
    return entry;
  } catch (error) {
    failure = error;
    if (hasFault(error, "denied")) await forgetSubject(job, store);
    throw error;
  } finally {
    await turn?.lease?.release(failure);
  }
}

/** Access that has been lost must not come back as a stale list, whether this one or another of the subject's. */
async function forgetSubject({ slot, memory }: Refresh, store: ListStore | undefined): Promise<void> {
  if (!slot.entry || slot.entry.missing) return;
  const { subject, scope } = slot.address;
  for (const other of memory.slotsOf(subject)) if (other.address.scope.id === scope.id) memory.fill(other, undefined);
  await store?.removeScope(slot.address).catch(() => {});
}

type Turn = { entry: Entry } | { lease: Lease | undefined; head: Head | undefined } | BumplineError;

async function awaitTurn(job: Refresh, table: Table): Promise<Turn> {
  const { slot, now } = job;
  const store = new ListStore(table);
  let head = await catchUp(job, store);
  const before = slot.entry?.fetchedAt ?? 0;
  // What another process fetched during the wait is as new as our own fetch would be, however short the lifetime.
  const usable = () => {
    const { entry } = slot;
    const isNew = entry && entry.fetchedAt > Math.max(before, slot.expiredAt);
    return entry && (isNew || job.isFresh(entry)) && job.isEnough(entry) ? entry : undefined;
  };

  for (let polls = 0; polls < MAX_POLLS; polls++) {
    const entry = usable();
    if (entry) return { entry };
    const lease = await takeLease(table, slot.address, now);
    if (lease instanceof BumplineError) return lease;
    if (lease === "taken") {
      await sleep(Math.min(FIRST_POLL_MS * (polls + 1), MAX_POLL_MS));
      head = await catchUp(job, store);
      continue;
    }
    // The last holder may have finished between our read and our lease.
    head = await catchUp(job, store).catch(() => head);
    const finished = usable();
    if (!finished) return { lease, head };
    await lease.release();
    return { entry: finished };
  }
  return { lease: undefined, head };
}

/** Takes into memory whatever is newer in the table. */
async function catchUp({ slot, memory, now }: Refresh, store: ListStore): Promise<Head | undefined> {
  const { address } = slot;
  const [head, expiredAt] = await Promise.all([store.head(address, now()), store.expiredAt(address.subject)]);
  slot.expiredAt = Math.max(slot.expiredAt, expiredAt);
  slot.checkedAt = now();
  if (head && head.fetchedAt > (slot.entry?.fetchedAt ?? 0)) {
    const entry = await store.load(address, head, slot.entry);
    if (entry) memory.fill(slot, entry);
  }
  return head;
}

async function fetchEntry({ slot, now, runStartedAt, fetch }: Refresh): Promise<Entry> {
  const previous = slot.entry?.missing ? undefined : slot.entry;
  const fetchedAt = runStartedAt ?? now();
  try {
    const snapshot = await fetch(previous);
    if (!previous || !isSameList(previous, snapshot)) return { ...snapshot, fetchedAt };
    return { ...snapshot, fetchedAt, items: previous.items, generation: previous.generation };
  } catch (error) {
    if (hasFault(error, "not-found")) return { items: [], extent: "whole", missing: true, fetchedAt };
    throw error;
  }
}
