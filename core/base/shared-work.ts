/** Computes each key once, and gives every caller the same result or failure. A key's users must agree on its type. */
export type SharedWork = <T>(key: string, compute: () => Promise<T>) => Promise<T>;

export function sharedWork(): SharedWork {
  const started = new Map<string, Promise<unknown>>();
  return <T>(key: string, compute: () => Promise<T>) => {
    if (!started.has(key)) started.set(key, compute());
    return started.get(key) as Promise<T>;
  };
}
