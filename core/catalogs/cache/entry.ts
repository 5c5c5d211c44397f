import type { Catalog, ListItem, Snapshot } from "../../model/catalog.ts";

/** What the cache knows of one list in one scope. */
export interface Entry extends Snapshot {
  /** When the fetch began: the list is at least this new. */
  fetchedAt: number;
  /** The subject was not found. */
  missing?: boolean;
  /** Names these items in the table, so that they are not read or written twice. */
  generation?: string;
}

/** A group of callers who may see the same things. The cache never gives one scope's list to another. */
export interface Scope {
  id: string;
  /** Whose rate limit a fetch spends, so that a pause does not outlive a change of the service's token. */
  account: string;
  /** How long the table keeps a list, to serve when its service is down. */
  keepMs: number;
}

/** Where an entry belongs. */
export interface Address extends Pick<Catalog, "subject" | "list"> {
  scope: Scope;
}

// An import would load all of Web Crypto, and lengthen every cold start.
const crypto = () => process.getBuiltinModule("node:crypto");

export const newId = () => crypto().randomUUID();

export const digestOf = (text: string) => crypto().createHash("sha256").update(text).digest("base64url");

/** Names one list as one set of credentials sees it, and holds no secret. */
export function listId({ subject, list, settings }: Pick<Catalog, "subject" | "list" | "settings">): string {
  return digestOf(JSON.stringify([subject, list, settings]));
}

export function isSameList(a: Snapshot, b: Snapshot): boolean {
  const same = (item: ListItem, other: ListItem | undefined) =>
    item === other || JSON.stringify(item) === JSON.stringify(other);
  if (a.latest !== b.latest || a.items.length !== b.items.length) return false;
  return a.items.every((item, index) => same(item, b.items[index]));
}
