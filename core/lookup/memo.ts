import { LRUCache } from "lru-cache";

/** Computes once for each object, and forgets the result along with the object. */
export function perObject<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, { value: Value }>();
  return (key) => {
    let known = values.get(key);
    if (!known) {
      known = { value: compute(key) };
      values.set(key, known);
    }
    return known.value;
  };
}

/** Keeps a value only until the collector wants its memory, and then makes it again. */
export function weakly<Value extends object>(make: () => Value): () => Value {
  let known: WeakRef<Value> | undefined;
  return () => {
    const kept = known?.deref();
    if (kept) return kept;
    const value = make();
    known = new WeakRef(value);
    return value;
  };
}

/** Remembers the `max` values that were last used. */
export class RecentValues<Value extends object | number> {
  readonly #values: LRUCache<string, Value>;

  constructor(max: number) {
    this.#values = new LRUCache({ max });
  }

  get(key: string, compute: () => Value): Value {
    const known = this.#values.get(key);
    if (known !== undefined) return known;
    const value = compute();
    this.#values.set(key, value);
    return value;
  }
}
