import { LRUCache } from "lru-cache";
import { type Batches, idOf } from "../../core/clients/store/batches.ts";
import type { Condition, Item, Key, Table } from "../../core/clients/store/table.ts";

const MAX_ITEMS = 20_000;
const LIFETIME_MS = 30_000;

/**
 * A table whose items only this process writes, as the data folder's lock ensures. It can therefore answer reads and
 * decide conditions from memory, and write in batches: a request to the embedded store costs far more than an item in it.
 * A write still ends only when it is stored.
 */
export function ownedTable(batches: Batches, query: Table["query"]): Table {
  const known = new LRUCache<string, { item: Item | undefined }>({
    max: MAX_ITEMS,
    ttl: LIFETIME_MS,
    ttlAutopurge: true,
  });
  /** The last call for each item that has some under way. Those of one item take turns. */
  const turns = new Map<string, Promise<unknown>>();

  function inTurn<T>(key: Key, work: (stored: Item | undefined, id: string) => Promise<T> | T): Promise<T> {
    const id = idOf(key);
    const start = async () => {
      const entry = known.get(id) ?? { item: await batches.get(key) };
      if (!known.has(id)) known.set(id, entry);
      return work(entry.item, id);
    };
    const turn = turns.get(id)?.then(start, start) ?? start();
    turns.set(id, turn);
    return turn.finally(() => turns.get(id) === turn && turns.delete(id));
  }

  const write = (key: Key, item: Item | undefined, condition: Condition | undefined) =>
    inTurn(key, async (stored, id) => {
      if (condition && !holds(condition, stored)) return false;
      // A write that fails may have been stored all the same.
      known.delete(id);
      await batches.write(key, item);
      known.set(id, { item });
      return true;
    });

  return {
    get: (key) => inTurn(key, (stored) => stored),
    put: (item, condition) => write(item, item, condition),
    delete: (key, condition) => write(key, undefined, condition),
    query,
  };
}

function holds(condition: Condition, item: Item | undefined): boolean {
  if (condition === "absent") return item === undefined;
  if ("anyOf" in condition) return condition.anyOf.some((one) => holds(one, item));
  const value = item?.[condition.attribute];
  return "equals" in condition ? value === condition.equals : typeof value === "number" && value < condition.below;
}
