import type { List, ListRequest, Tag } from "../../model/catalog.ts";

export interface RepositoryName {
  owner: string;
  repo: string;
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
  /** From GraphQL, for a repository with more releases than REST lists. Needs a token. */
  "uncapped-releases": Release;
  /** The release that GitHub marks as latest: one item or none. */
  "latest-release": Release;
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
  /** Ends the lifetime of the repository's cached lists, so the next read revalidates. */
  expire(repository: RepositoryName): Promise<void>;
}
