import { setTimeout as sleep } from "node:timers/promises";
import { BumplineError, hasFault } from "../../base/errors.ts";
import type { Table } from "../../clients/store/table.ts";
import type { Snapshot } from "../github/names.ts";
import { type AnyItem, type Entry, sameItems } from "./entry.ts";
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
  isFresh(entry: Entry): boolean;
  /** Whether the entry reaches far enough for the question. */
  answers(entry: Entry): boolean;
  fetch(previous: Entry | undefined): Promise<Snapshot<AnyItem>>;
}

/** Brings a slot up to date: from the table if another process has fetched, else from GitHub under a lease. */
export async function refresh(job: Refresh): Promise<Entry> {
  const { slot, table } = job;
  // Without the table an answer costs more, but still comes.
  const turn = table && (await awaitTurn(job, table).catch(() => undefined));
  if (turn instanceof BumplineError) throw turn;
  if (turn && "entry" in turn) return turn.entry;

  const shelf = table && new ListStore(table);
  let failure: unknown;
  try {
    const entry = await fetchEntry(job);
    if (entry.missing) await withdraw(job, shelf);
    job.memory.fill(slot, entry);
    // Lambda freezes once it has replied, so the write cannot be left for later.
    entry.generation = await shelf?.save(slot.address, entry, turn?.head).catch(() => undefined);
    return entry;
  } catch (error) {
    failure = error;
    if (hasFault(error, "denied")) await withdraw(job, shelf);
    throw error;
  } finally {
    await turn?.lease?.release(failure);
  }
}

/** Access that has been lost must not come back as a stale list, whether this one or another of the repository's. */
async function withdraw({ slot, memory }: Refresh, shelf: ListStore | undefined): Promise<void> {
  if (!slot.entry || slot.entry.missing) return;
  const { repository, scope } = slot.address;
  for (const other of memory.slotsOf(repository)) if (other.address.scope === scope) memory.fill(other, undefined);
  await shelf?.removeScope(slot.address).catch(() => {});
}

type Turn = { entry: Entry } | { lease: Lease | undefined; head: Head | undefined } | BumplineError;

async function awaitTurn(job: Refresh, table: Table): Promise<Turn> {
  const { slot, now } = job;
  const shelf = new ListStore(table);
  let head = await catchUp(job, shelf);
  const before = slot.entry?.fetchedAt ?? 0;
  // What another process fetched during the wait is as new as our own fetch would be, however short the lifetime.
  const usable = () => {
    const { entry } = slot;
    const isNew = entry && entry.fetchedAt > Math.max(before, slot.expiredAt);
    return entry && (isNew || job.isFresh(entry)) && job.answers(entry) ? entry : undefined;
  };

  for (let polls = 0; polls < MAX_POLLS; polls++) {
    const entry = usable();
    if (entry) return { entry };
    const lease = await takeLease(table, slot.address, now);
    if (lease instanceof BumplineError) return lease;
    if (lease === "taken") {
      await sleep(Math.min(FIRST_POLL_MS * (polls + 1), MAX_POLL_MS));
      head = await catchUp(job, shelf);
      continue;
    }
    // The last holder may have finished between our look and our lease.
    head = await catchUp(job, shelf).catch(() => head);
    const finished = usable();
    if (!finished) return { lease, head };
    await lease.release();
    return { entry: finished };
  }
  return { lease: undefined, head };
}

/** Takes into memory whatever is newer in the table. */
async function catchUp({ slot, memory, now }: Refresh, shelf: ListStore): Promise<Head | undefined> {
  const { address } = slot;
  const [head, expiredAt] = await Promise.all([shelf.head(address, now()), shelf.expiredAt(address.repository)]);
  slot.expiredAt = Math.max(slot.expiredAt, expiredAt);
  slot.checkedAt = now();
  if (head && head.fetchedAt > (slot.entry?.fetchedAt ?? 0)) {
    const entry = await shelf.load(address, head, slot.entry);
    if (entry) memory.fill(slot, entry);
  }
  return head;
}

async function fetchEntry({ slot, now, fetch }: Refresh): Promise<Entry> {
  const previous = slot.entry?.missing ? undefined : slot.entry;
  const fetchedAt = now();
  try {
    const snapshot = await fetch(previous);
    if (!previous || !sameItems(previous.items, snapshot.items)) return { ...snapshot, fetchedAt };
    return { ...snapshot, fetchedAt, items: previous.items, generation: previous.generation };
  } catch (error) {
    if (hasFault(error, "not-found")) return { items: [], extent: "whole", missing: true, fetchedAt };
    throw error;
  }
}
