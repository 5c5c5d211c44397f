/** What the git kinds read from a repository, and ask to have created in it. */

/** The repository that a git kind names. With neither `url` nor `path` it is the step's scm, or else the run's folder. */
export interface GitPlace {
  url?: string;
  path?: string;
  username?: string;
  password?: string;
}

export type RefType = "tag" | "branch";

/** A tag or branch that a target wants created. Plain JSON. */
export interface RefChange {
  type: RefType;
  name: string;
  message?: string;
  /** The branch to start from. */
  from?: string;
  /** Set when the ref belongs to another repository than the scm's. */
  place?: GitPlace;
}

export interface GitRef {
  name: string;
  /** The commit that the ref leads to. */
  sha: string;
  /** An annotated tag's own object, where git itself was asked. */
  object?: string;
  /** The commit's date in epoch milliseconds, from `datedRefs`. */
  date?: number;
}

/** What the git kinds see of a repository. */
export interface GitView {
  name: string;
  /** In name order. Tags over http need no git, unless `objects` is set. */
  refs(type: RefType, options?: { objects: boolean }): Promise<GitRef[]>;
  /** Oldest commit first. */
  datedRefs(type: RefType): Promise<GitRef[]>;
  /** The newest commit of a branch; by default of the one that is checked out. */
  head(branch: string | undefined): Promise<string | undefined>;
  hasCommit(hash: string): Promise<boolean>;
}
