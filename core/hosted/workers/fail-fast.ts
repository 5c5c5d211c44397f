import { isTransient } from "../../base/errors.ts";
import type { Storage } from "../platform.ts";

/**
 * Storage for one invocation or task, which writes nothing more once the table or the bucket has had a transient fault.
 * A step that met the fault would otherwise record it as its own failure, for good. This way it is tried again.
 */
export function failFastStorage<S extends Storage>(storage: S): S {
  const { table, blobs } = storage;
  let fault: Error | undefined;
  const watch = <T>(call: Promise<T>) =>
    call.catch((error): never => {
      if (isTransient(error)) fault ??= error;
      throw error;
    });
  return {
    ...storage,
    table: {
      ...table,
      get: (key) => watch(table.get(key)),
      query: (pk, query) => watch(table.query(pk, query)),
      put: (item, condition) => (fault ? Promise.reject(fault) : watch(table.put(item, condition))),
    },
    blobs: {
      ...blobs,
      get: (key) => watch(blobs.get(key)),
      put: (key, bytes) => watch(blobs.put(key, bytes)),
    },
  };
}
