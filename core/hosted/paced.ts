import type { Storage } from "./ports.ts";

/** The AWS SDK has 50 sockets. */
const CALLS_AT_ONCE = 32;

/** Hundreds of steps can end together. Their calls wait here, where the wait does not count against a call's time limit. */
export function paced({ table, blobs }: Storage): Pick<Storage, "table" | "blobs"> {
  const lanes: Promise<unknown>[] = [];
  function slot<T>(call: () => Promise<T>): Promise<T> {
    const ahead = lanes.length < CALLS_AT_ONCE ? undefined : lanes.shift();
    const result = Promise.resolve(ahead).then(call, call);
    lanes.push(result);
    return result;
  }
  return {
    table: {
      get: (key) => slot(() => table.get(key)),
      put: (item, condition) => slot(() => table.put(item, condition)),
      delete: (key, condition) => slot(() => table.delete(key, condition)),
      query: (pk, query) => slot(() => table.query(pk, query)),
    },
    blobs: {
      get: (key) => slot(() => blobs.get(key)),
      put: (key, bytes) => slot(() => blobs.put(key, bytes)),
      delete: (key) => slot(() => blobs.delete(key)),
    },
  };
}
