/** One version in a list. */
export interface ListItem {
  name: string;
  /** When it was published, in epoch milliseconds, if the list says. */
  date?: number;
}

export interface Tag extends ListItem {
  /** The commit that the tag points at. */
  sha: string;
}

/** A file of a release. */
export interface Asset {
  name: string;
  url: string;
  /** In bytes. */
  size: number;
  /** Such as `sha256:…`. GitHub has none for older files. */
  digest: string | null;
}

/** The lists that one thing can have. They are part of the cache's stored keys. */
export const LIST_NAMES = [
  "versions",
  "dated-versions",
  "tags",
  "listed-tags",
  "dated-tags",
  "releases",
  "uncapped-releases",
  "latest-release",
  "release-assets",
  "latest-release-assets",
] as const;

/** One list of versions on one service. Making a catalog sends no request. */
export interface Catalog<Item extends ListItem = ListItem> {
  /** Plain JSON of all that decides what `fetch` gives, credentials included. Only its digest may be stored. */
  settings: object;
  /** The repository, image or package, by its address and without credentials. With `list`, it names the list. */
  subject: string;
  list: (typeof LIST_NAMES)[number];
  /** For messages, such as "the package axios" and "registry.npmjs.org". */
  label: string;
  service: string;
  /** Asks the service. A subject that does not exist is a `not-found` error. */
  fetch(options: FetchOptions<Item>): Promise<Snapshot<Item>>;
  /** For a service whose list has no dates: asks when one version was published. */
  dateOf?(name: string): Promise<number | undefined>;
}

export interface FetchOptions<Item> {
  /** Says whether the items so far are all that the caller needs, so later pages can be left unread. */
  enough?: (items: readonly Item[]) => boolean;
  /** The last snapshot, for conditional requests. */
  previous?: Snapshot<Item>;
  /** That of an earlier snapshot, when there is no `previous`. */
  pageSize?: number;
}

/** A list as its service gave it. */
export interface Snapshot<Item = ListItem> {
  items: readonly Item[];
  /** The version that the service itself calls the latest. */
  latest?: string;
  /** `partial`: later pages were not needed. `capped`: the service gives no more. */
  extent: "whole" | "partial" | "capped";
  /** Each reply's ETag, and how many of the items it gave. */
  pages?: { etag?: string; count: number }[];
  /** How many items a page was asked to hold, when the service could not give its usual pages. */
  pageSize?: number;
  /** The ETag of the reply which showed that a GitHub repository is public. */
  proof?: string;
}

/** A list as a reader gets it, from the service or from the cache. */
export interface List<Item = ListItem> extends Pick<Snapshot<Item>, "latest"> {
  /** The same array for as long as the list is unchanged, so answers can be remembered in a `WeakMap` by it. */
  items: readonly Item[];
  /** False when later pages were not needed, or the service's cap cut the list. */
  complete: boolean;
  /** When the service last confirmed the list, in epoch milliseconds. */
  fetchedAt: number;
  /** The list is past its lifetime and could not be refreshed. */
  stale: boolean;
}

export interface ListRequest<Item> extends Pick<FetchOptions<Item>, "enough"> {
  /** How long the caller can wait; after that it gets the stale list or a `timeout` error. */
  waitMs?: number;
  /** When the caller's run began, if `fetch` may reuse that run's earlier replies. The list counts as that old. */
  runStartedAt?: number;
}

/** Reads a list, from its service or through the cache. */
export type ListReader = <Item extends ListItem>(
  catalog: Catalog<Item>,
  request?: ListRequest<Item>,
) => Promise<List<Item>>;
