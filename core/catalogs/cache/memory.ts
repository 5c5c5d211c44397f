import { type Address, type Entry, weightOf } from "./entry.ts";

const SLOT_BYTES = 1024;

export interface Flight {
  startedAt: number;
  result: Promise<Entry>;
}

/** One list's place in this process. */
export interface Slot {
  readonly key: string;
  readonly address: Address;
  entry?: Entry;
  flight?: Flight;
  /** The last fetch was denied. */
  refusal?: { error: unknown; at: number };
  /** Entries fetched up to this time are past their lifetime. */
  expiredAt: number;
  /** When the table was last asked whether another process expired the list. */
  checkedAt: number;
  bytes: number;
}

/** Slots within a budget of bytes. The least recently used go first; the newest stays whatever its size. */
export class Memory {
  readonly #slots = new Map<string, Slot>();
  readonly #maxBytes: number;
  #bytes = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  use(address: Address): Slot {
    const key = `${address.repository} ${address.scope} ${address.list}`;
    const known = this.#slots.get(key);
    const slot = known ?? { key, address, expiredAt: 0, checkedAt: 0, bytes: SLOT_BYTES };
    // A map keeps the order of insertion.
    this.#slots.delete(key);
    this.#slots.set(key, slot);
    if (!known) this.#grow(SLOT_BYTES, slot);
    return slot;
  }

  fill(slot: Slot, entry: Entry | undefined): void {
    const isSame = entry?.items === slot.entry?.items;
    slot.entry = entry;
    if (isSame) return;
    const before = slot.bytes;
    slot.bytes = SLOT_BYTES + weightOf(entry?.items ?? []);
    if (this.#slots.get(slot.key) === slot) this.#grow(slot.bytes - before, slot);
  }

  slotsOf(repository: string): Slot[] {
    return [...this.#slots.values()].filter(({ address }) => address.repository === repository);
  }

  #grow(bytes: number, keep: Slot): void {
    this.#bytes += bytes;
    for (const slot of this.#slots.values()) {
      if (this.#bytes <= this.#maxBytes) return;
      // Dropping a slot that is being refreshed would start a second fetch.
      if (slot === keep || (slot.flight && !slot.entry)) continue;
      this.#slots.delete(slot.key);
      this.#bytes -= slot.bytes;
    }
  }
}
