import pLimit from "p-limit";
import type { Item, Key, Table } from "../../clients/store/table.ts";
import { LIST_NAMES, type ListItem } from "../../model/catalog.ts";
import { chunksOf, itemsOf, pack, unpack } from "./codec.ts";
import { type Address, digestOf, type Entry, newId } from "./entry.ts";

/** It is part of each key too, so that during a deployment two versions do not overwrite each other. */
export const FORMAT = 1;
const CHUNKS_AT_ONCE = 3;
const EXPIRY_KEEP_MS = 7 * 86_400_000;

/** A registry's address can hold a key in its path, so only GitHub's subjects, which are bare URLs, stay readable. */
const partition = (subject: string) => `lists#${FORMAT}#${/^https?:/.test(subject) ? subject : digestOf(subject)}`;
const expiryKey = (subject: string): Key => ({ pk: partition(subject), sk: "expired" });
const headKey = (address: Address) => keyOf(address, "head");
const chunkKey = (address: Address, generation: string, index: number) =>
  keyOf(address, `chunk#${generation}#${index}`);

export function keyOf({ subject, scope, list }: Address, part: string): Key {
  return { pk: partition(subject), sk: `${scope.id}#${list}#${part}` };
}

/** For the table's TTL. */
export const inSeconds = (ms: number) => Math.ceil(ms / 1000);

/** What a head stores of an entry beside its items. */
type Facts = Omit<Entry, "items" | "generation" | "fetchedAt"> & { count: number };

/** A list's head item. It holds the first chunk itself, so most lists are one item. */
export interface Head extends Item {
  generation: string;
  fetchedAt: number;
  /** How many chunks follow the first. */
  chunks: number;
  expires: number;
}

/**
 * Lists in the table. Chunks are written under a new generation and never changed; then one write of the head makes
 * them current. A reader thus sees a whole list or none, with no transaction.
 */
export class ListStore {
  readonly #table: Table;

  constructor(table: Table) {
    this.#table = table;
  }

  async head(address: Address, now: number): Promise<Head | undefined> {
    const item = await this.#table.get(headKey(address));
    const isHead =
      item?.format === FORMAT &&
      typeof item.generation === "string" &&
      typeof item.fetchedAt === "number" &&
      typeof item.chunks === "number";
    return isHead && (item.expires ?? 0) > inSeconds(now) ? (item as Head) : undefined;
  }

  /** Undefined when a part is missing or damaged. `known` spares reading items that are in memory. */
  async load(address: Address, head: Head, known: Entry | undefined): Promise<Entry | undefined> {
    const { generation, fetchedAt } = head;
    const facts = unpack<Facts>(head.facts)?.value;
    const items = known?.generation === generation ? known.items : await this.#items(address, head);
    if (!facts || items?.length !== facts.count) return undefined;
    const { latest, extent, pages, pageSize, proof, missing } = facts;
    return { items, latest, extent, pages, pageSize, proof, missing, fetchedAt, generation };
  }

  /** Gives the generation that holds the entry, or nothing when a newer entry got there first. */
  async save(address: Address, entry: Entry, current: Head | undefined): Promise<string | undefined> {
    const { items, latest, extent, pages, pageSize, proof, missing, fetchedAt } = entry;
    const facts = pack({ latest, extent, pages, pageSize, proof, missing, count: items.length } satisfies Facts);
    const isStored = current && current.generation === entry.generation;
    // Chunks keep the expiry that they were written with, so an unchanged list is written anew now and then.
    if (isStored && current.expires > inSeconds(fetchedAt + address.scope.keepMs / 2)) {
      const unchanged = { attribute: "generation", equals: current.generation };
      return (await this.#table.put({ ...current, facts, fetchedAt }, unchanged)) ? current.generation : undefined;
    }

    const generation = newId();
    const common = { format: FORMAT, expires: inSeconds(fetchedAt + address.scope.keepMs) };
    const [data, ...rest] = chunksOf(items);
    await forEachChunk(rest.length, (index) =>
      this.#table.put({ ...chunkKey(address, generation, index), ...common, data: rest[index] }),
    );
    const head = { ...headKey(address), ...common, generation, fetchedAt, chunks: rest.length, facts, data };
    const flipped = await this.#table.put(head, {
      anyOf: ["absent", { attribute: "fetchedAt", below: fetchedAt + 1 }],
    });
    // What a failure leaves behind, the table's TTL removes.
    await this.#deleteChunks(address, flipped ? current : head).catch(() => {});
    return flipped ? generation : undefined;
  }

  /** Removes all of the subject's lists in the address's scope. */
  async removeScope(address: Address): Promise<void> {
    await Promise.all(LIST_NAMES.map((list) => this.#table.delete(headKey({ ...address, list }))));
  }

  /** One mark serves all of a subject's lists and scopes, and also fetches that are still under way. */
  async markExpired(subject: string, at: number): Promise<void> {
    const mark = { ...expiryKey(subject), format: FORMAT, at, expires: inSeconds(at + EXPIRY_KEEP_MS) };
    await this.#table.put(mark, { anyOf: ["absent", { attribute: "at", below: at }] });
  }

  async expiredAt(subject: string): Promise<number> {
    const at = (await this.#table.get(expiryKey(subject)))?.at;
    return typeof at === "number" ? at : 0;
  }

  async #items(address: Address, { generation, chunks, data }: Head): Promise<ListItem[] | undefined> {
    const rest = await forEachChunk(chunks, async (index) =>
      itemsOf((await this.#table.get(chunkKey(address, generation, index)))?.data),
    );
    const parts = [data ? itemsOf(data) : [], ...rest];
    return parts.every((part) => Array.isArray(part)) ? parts.flat() : undefined;
  }

  async #deleteChunks(address: Address, head: Head | undefined): Promise<void> {
    if (head) await forEachChunk(head.chunks, (index) => this.#table.delete(chunkKey(address, head.generation, index)));
  }
}

function forEachChunk<T>(length: number, work: (index: number) => Promise<T>): Promise<T[]> {
  const limit = pLimit(CHUNKS_AT_ONCE);
  return Promise.all(Array.from({ length }, (_, index) => limit(work, index)));
}
