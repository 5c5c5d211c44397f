export interface RepositoryName {
  owner: string;
  repo: string;
}

export interface Tag {
  name: string;
  /** The commit that the tag points at. */
  sha: string;
  /** The commit's date in epoch milliseconds; only in `dated-tags`. */
  date?: number;
}

export interface Release {
  /** The tag's name. */
  name: string;
  title: string;
  draft: boolean;
  prerelease: boolean;
  /** Epoch milliseconds. */
  createdAt: number;
  publishedAt: number | undefined;
}

export interface ListItems {
  /** From git's `ls-refs`, else REST; in no useful order. */
  tags: Tag;
  /** In the order of GitHub's REST API. */
  "listed-tags": Tag;
  /** Newest commit first. Needs a token: without one, a `denied` error asks for it. */
  "dated-tags": Tag;
  /** In the order of GitHub's REST API. Drafts appear only to a token's own holder. */
  releases: Release;
  /** The release that GitHub marks as latest: one item or none. */
  "latest-release": Release;
}

export type ListName = keyof ListItems;

export interface List<Item> {
  /** The same array for as long as the list is unchanged, so answers can be remembered in a `WeakMap` by it. */
  items: readonly Item[];
  /** False when later pages were not needed, or GitHub's cap cut the list. */
  complete: boolean;
  /** When the upstream last confirmed the list, in epoch milliseconds. */
  fetchedAt: number;
  /** The list is past its lifetime and could not be refreshed. */
  stale: boolean;
}

export interface ListRequest<Item> {
  /** The caller's own token, which gets its own cache scope. */
  token?: string;
  /** Says whether the items so far answer the question, so later pages can be left unread. Absent: read all. */
  enough?: (items: readonly Item[]) => boolean;
  /** How long the caller can wait; after that it gets the stale list or a `timeout` error. */
  waitMs?: number;
}

/** A repository's tags and releases. A repository that the caller may not see is `not-found`. */
export interface Lists {
  read<Name extends ListName>(
    repository: RepositoryName,
    name: Name,
    request?: ListRequest<ListItems[Name]>,
  ): Promise<List<ListItems[Name]>>;
}

export interface CachedLists extends Lists {
  /** Ends the lifetime of the repository's cached lists, so the next read revalidates. */
  expire(repository: RepositoryName): Promise<void>;
}
