import type { FileChange } from "../workspace/staged.ts";
import type { ChangeSet } from "../workspace/types.ts";
import type { RefChange } from "./git.ts";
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

/** What one target did, with placeholders filled. */
export interface TargetWork {
  id: string;
  name: string;
  /** Identifies the target by what it writes to; the same from run to run. */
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

/** What one pipeline contributes to a branch. */
export interface PipelineWork {
  name: string;
  /** Identifies the manifest among those that share its branch; the same from run to run. */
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
