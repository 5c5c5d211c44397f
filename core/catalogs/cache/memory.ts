import { LRUCache } from "lru-cache";
import type { Address, Entry } from "./entry.ts";

const SLOT_BYTES = 1024;
const ASSET_BYTES = 400;

/** One list's place in this process. */
export interface Slot {
  readonly key: string;
  readonly address: Address;
  entry?: Entry;
  /** The whole list that a read of the first pages replaced. Never served: it only spares the next whole read its pages. */
  replaced?: Entry;
  /** The refresh that is under way, which all callers share. */
  pending?: { startedAt: number; result: Promise<Entry> };
  /** The last fetch was denied. */
  refusal?: { error: unknown; at: number };
  /** Entries fetched up to this time are past their lifetime. */
  expiredAt: number;
  /** When the table was last asked whether another process expired the list. */
  checkedAt: number;
}

/** Slots within a budget of bytes. The least recently used go first; the newest stays whatever its size. */
export class Memory {
  readonly #slots: LRUCache<string, Slot>;
  /** Slots that were dropped during a refresh. Forgetting one before it ends would start a second fetch. */
  readonly #evicted = new Map<string, Slot>();

  constructor(maxSize: number) {
    this.#slots = new LRUCache({
      maxSize,
      sizeCalculation: (slot) => Math.min(heapBytesOf(slot), maxSize),
      dispose: (slot, key, reason) => {
        if (reason !== "evict" || !slot.pending) return;
        const forget = () => this.#evicted.delete(key);
        this.#evicted.set(key, slot);
        slot.pending.result.then(forget, forget);
      },
    });
  }

  use(address: Address): Slot {
    const key = `${address.subject} ${address.scope.id} ${address.list}`;
    const known = this.#slots.get(key);
    if (known) return known;
    const slot = this.#evicted.get(key) ?? { key, address, expiredAt: 0, checkedAt: 0 };
    this.#slots.set(key, slot);
    return slot;
  }

  fill(slot: Slot, entry: Entry | undefined): void {
    const isSame = entry?.items === slot.entry?.items;
    const whole = slot.entry?.extent === "partial" || slot.entry?.missing ? slot.replaced : slot.entry;
    slot.replaced = entry?.extent === "partial" ? whole : undefined;
    slot.entry = entry;
    if (isSame) return;
    // The library measures a value only when it is added.
    this.#slots.delete(slot.key);
    this.#slots.set(slot.key, slot);
  }

  slotsOf(subject: string): Slot[] {
    return [...this.#slots.values(), ...this.#evicted.values()].filter(({ address }) => address.subject === subject);
  }
}

/** An estimate. */
function heapBytesOf({ entry, replaced }: Slot): number {
  let bytes = SLOT_BYTES;
  for (const item of [entry, replaced].flatMap((list) => list?.items ?? [])) {
    bytes += 130 + item.name.length + ("title" in item ? 2 * String(item.title).length : 0);
    if ("assets" in item && Array.isArray(item.assets)) bytes += ASSET_BYTES * item.assets.length;
  }
  return bytes;
}
