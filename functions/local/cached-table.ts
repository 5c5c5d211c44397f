import { LRUCache } from "lru-cache";
import type { Item, Key, Table } from "../../core/clients/store/table.ts";

const MAX_ITEMS = 20_000;
const LIFETIME_MS = 30_000;

/**
 * A write-through cache for a table that only this process writes, as the data folder's lock ensures.
 * A run reads its own records dozens of times, and each call to the embedded store costs a millisecond.
 */
export function cachedTable(table: Table): Table {
  const items = new LRUCache<string, Promise<Item | undefined>>({
    max: MAX_ITEMS,
    ttl: LIFETIME_MS,
    ttlAutopurge: true,
  });
  const idOf = ({ pk, sk }: Key) => JSON.stringify([pk, sk]);

  function remember(key: Key, item: Promise<Item | undefined>) {
    const id = idOf(key);
    items.set(id, item);
    item.catch(() => items.peek(id) === item && items.delete(id));
    return item;
  }

  /** Writes of one item go in turn, so that the last one sent is the one that is stored. */
  function write(key: Key, item: Item | undefined, send: () => Promise<boolean>): Promise<boolean> {
    const written = Promise.resolve(items.get(idOf(key))).then(send, send);
    const reread = () => table.get(key);
    remember(
      key,
      written.then((isWritten) => (isWritten ? item : reread()), reread),
    );
    return written;
  }

  return {
    get: (key) => items.get(idOf(key)) ?? remember(key, table.get(key)),
    put: (item, condition) => write(item, item, () => table.put(item, condition)),
    delete: (key, condition) => write(key, undefined, () => table.delete(key, condition)),
    query: table.query,
  };
}
