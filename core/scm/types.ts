import type { Action, Scm } from "../manifest/types.ts";
import type { ReleaseOrigin, Transition } from "../resources/kind.ts";
import type { ChangeSet } from "../workspace/types.ts";

/** A tag or branch that a target wants created. Plain JSON. */
export interface RefChange {
  type: "tag" | "branch";
  name: string;
  message?: string;
}

/** What the git kinds see of repositories. */
export type GitAccess = Record<string, never>;

/** What one target did, with placeholders filled. */
export interface TargetWork {
  id: string;
  name: string;
  changed: boolean;
  changes: ChangeSet;
  refs: RefChange[];
  transitions: Transition[];
  /** The target's input. */
  value?: string;
  origin?: ReleaseOrigin;
  message?: string;
  warnings: string[];
}

/** One pipeline's share of a branch. */
export interface PipelineWork {
  /** The pipeline's position in the run. */
  index: number;
  name: string;
  /** The name before placeholders were filled, which stays the same from run to run. */
  stableName: string;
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

/** What publishing a branch came to. Plain JSON; it appears in the report. */
export interface Publication {
  repository?: string;
  branch?: string;
  /** The branch's head afterwards. */
  commit?: string;
  result: "published" | "unchanged" | "withheld" | "failed";
  pullRequest?: { number: number; url: string; state: "created" | "updated" | "unchanged" | "closed" | "merged" };
  /** What a person should know, such as why the branch was left alone. */
  notes: string[];
  error?: string;
}
