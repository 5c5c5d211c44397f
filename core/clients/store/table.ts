export interface Key {
  pk: string;
  sk: string;
}

export type Attribute = string | number | boolean | Uint8Array;

/** `format` is the version of the item's layout. `expires` is in epoch seconds and drives the table's TTL. */
export type Item = Key & { format: number; expires?: number } & Record<string, Attribute | undefined>;

export type Condition =
  | "absent"
  | { attribute: string; equals: string | number }
  | { attribute: string; below: number }
  | { anyOf: Condition[] };

export interface Query {
  /** Only items whose sort key starts with this. */
  prefix?: string;
  /** The sort key to continue after. */
  after?: string;
  /** Without a limit, every page is read. */
  limit?: number;
  descending?: boolean;
}

/**
 * One DynamoDB table. Reads are consistent. TTL deletes lazily, so reads can return expired items.
 * A store that cannot be reached is an `unavailable` error.
 */
export interface Table {
  get(key: Key): Promise<Item | undefined>;
  /** False when the condition did not hold. */
  put(item: Item, condition?: Condition): Promise<boolean>;
  delete(key: Key, condition?: Condition): Promise<boolean>;
  query(pk: string, query?: Query): Promise<Item[]>;
}
