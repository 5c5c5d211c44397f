import type { FileChange } from "../workspace/staged.ts";
import type { ChangeSet } from "../workspace/types.ts";
import type { ReleaseOrigin, Transition } from "./kind.ts";
import type { Action, Scm } from "./pipeline.ts";

export interface Person {
  name: string;
  email: string;
}

/** A commit that is still to be made. */
export interface Draft {
  message: string;
  author: Person;
  files: FileChange[];
  gpg?: { signingkey?: string; passphrase?: string };
}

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

/** What one target did, with placeholders filled. */
export interface TargetWork {
  id: string;
  name: string;
  /** What the target writes to, the same from run to run. */
  identity: string;
  changed: boolean;
  changes: ChangeSet;
  refs: RefChange[];
  transitions: Transition[];
  /** The target's input. */
  value?: string;
  origin?: ReleaseOrigin;
  allowsDowngrade: boolean;
}

/** One pipeline's share of a branch. */
export interface PipelineWork {
  name: string;
  /** Tells the manifest from others that share its branch, the same from run to run. */
  identity: string;
  /** Absent for refs that targets without `scmid` create. */
  scm: Scm | undefined;
  /** Nothing of a failed pipeline is published, and its `targets` are empty. */
  failed: boolean;
  /** Every target on this branch ran to its end: none failed, was skipped or was held back. */
  settled: boolean;
  targets: TargetWork[];
  actions: Action[];
}

/** Everything that a run has for one working branch, in the order in which it ran. */
export interface BranchWork {
  /** The workspace's key; see `workspaceKey`. */
  key: string;
  pipelineId: string;
  /** The first pipeline's scm. Absent for refs that targets without `scmid` create. */
  scm: Scm | undefined;
  pipelines: PipelineWork[];
}
