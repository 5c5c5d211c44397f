import type { Asset, List, ListRequest, Tag } from "../../model/catalog.ts";
import type { ListCache } from "../cache/index.ts";

export interface RepositoryName {
  owner: string;
  repo: string;
}

export type { Asset };

export interface Release {
  /** The tag's name. */
  name: string;
  title: string;
  draft: boolean;
  prerelease: boolean;
  /** Epoch milliseconds. */
  createdAt: number;
  publishedAt: number | undefined;
  /** The files whose upload has ended; only in the lists that are named for them. */
  assets?: Asset[];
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
  /** From GraphQL, for a repository with more releases than REST lists. Needs a token. */
  "uncapped-releases": Release;
  /** The release that GitHub marks as latest: one item or none. */
  "latest-release": Release;
  /** The same two with each release's files, which can make a list a thousand times as large. */
  "release-assets": Release;
  "latest-release-assets": Release;
}

export type ListName = keyof ListItems;

/** A repository's tags and releases. A repository that the caller may not see is `not-found`. */
export interface Lists {
  read<Name extends ListName>(
    repository: RepositoryName,
    name: Name,
    /** `token` is the caller's own, which gets its own cache scope. */
    request?: ListRequest<ListItems[Name]> & { token?: string },
  ): Promise<List<ListItems[Name]>>;
}

export interface CachedLists extends Lists {
  /** For other catalogs, so that a process has one budget of memory. */
  cache: ListCache;
  /** Ends the lifetime of the repository's cached lists, so the next read revalidates. */
  expire(repository: RepositoryName): Promise<void>;
}
