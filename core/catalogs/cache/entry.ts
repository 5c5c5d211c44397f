import type { Snapshot } from "../github/names.ts";
import type { ListName, Release, Tag } from "../github/types.ts";

export type AnyItem = Tag | Release;

/** What the cache knows of one list in one scope. */
export interface Entry extends Snapshot<AnyItem> {
  /** When the fetch began: the list is at least this new. */
  fetchedAt: number;
  /** The repository was not found. */
  missing?: boolean;
  /** Names these items in the table, so that they are not read or written twice. */
  generation?: string;
}

/** Where an entry belongs. */
export interface Address {
  /** The host and the repository's name, in lower case. */
  repository: string;
  /** Who may see it. */
  scope: string;
  list: ListName;
  /** Whose allowance a fetch spends, so that a pause does not outlive a change of the service's token. */
  account: string;
  /** How long the table keeps it, to serve when GitHub cannot. */
  keepMs: number;
}

export function sameItems(a: readonly AnyItem[], b: readonly AnyItem[]): boolean {
  const same = (item: AnyItem, other: AnyItem | undefined) =>
    item === other || JSON.stringify(item) === JSON.stringify(other);
  return a.length === b.length && a.every((item, index) => same(item, b[index]));
}

/** About how many bytes of heap the items take. */
export function weightOf(items: readonly AnyItem[]): number {
  let bytes = 0;
  for (const item of items) bytes += 130 + item.name.length + ("title" in item ? 2 * item.title.length : 0);
  return bytes;
}
