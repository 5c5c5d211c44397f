import { BumplineError, invalid } from "../../base/errors.ts";
import type { RepositoryName } from "./types.ts";

/** What is needed to ask whether one REST page has changed. */
export interface PageMark {
  etag?: string;
  /** How many of the list's items came from this page. */
  count: number;
}

/** A list as the upstream gave it. */
export interface Snapshot<Item> {
  items: readonly Item[];
  /** `partial`: later pages were not needed. `capped`: GitHub gives no more of it. */
  extent: "whole" | "partial" | "capped";
  pages?: PageMark[];
  /** The ETag of the reply which showed that the repository is public. */
  proof?: string;
}

export interface FetchOptions<Item> {
  enough?: (items: readonly Item[]) => boolean;
  /** The last snapshot, for conditional requests. */
  previous?: Snapshot<Item>;
  /** Leaves drafts out as they arrive. */
  withoutDrafts?: boolean;
}

/** The same words for a private repository as for a missing one. */
export function noSuchRepository({ owner, repo }: RepositoryName): BumplineError {
  return new BumplineError("not-found", `the repository ${owner}/${repo} does not exist, or is private`);
}

/** Names become part of URLs that a token is sent to, so nothing in them may change the path. */
export const isName = (part: string) => /^(?!\.\.?$)[\w.-]{1,100}$/.test(part);

export function checkName({ owner, repo }: RepositoryName): void {
  if (!isName(owner) || !isName(repo)) {
    throw invalid(`${JSON.stringify(`${owner}/${repo}`.slice(0, 220))} is not a GitHub repository's name`);
  }
}
