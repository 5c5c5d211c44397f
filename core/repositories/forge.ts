/** A forge is a git host that also has pull requests. Each one is a folder that implements `Forge`. */
import type { ReleaseOrigin } from "../model/kind.ts";
import type { Branches } from "../model/scm.ts";
import type { PullRequestSpec } from "../model/scm-specs.ts";
import type { Remote } from "./remote.ts";

export interface Forge {
  remote: Remote;
  hasCredentials: boolean;
  /** With `onParent`, the pull requests are those from this fork into its parent. */
  pullRequests(branches: Branches, onParent: boolean): Promise<PullRequests>;
  /** The releases after the tag `from` up to that of `origin`, newest first. */
  releaseNotes(origin: ReleaseOrigin, from: string | undefined): Promise<ReleaseNote[]>;
}

/** The pull requests from one working branch to its base. */
export interface PullRequests {
  /** Newest first, closed ones included. */
  list: PullRequest[];
  create(title: string, body: string, spec: PullRequestSpec): Promise<PullRequest>;
  update(pull: PullRequest, fields: { title?: string; body: string; state?: "closed" }): Promise<PullRequest>;
  /** Adds those that the repository has, and creates none. */
  addLabels(pull: PullRequest, labels: string[]): Promise<{ missing: string[] }>;
  addAssignees(pull: PullRequest, assignees: string[]): Promise<{ missing: string[] }>;
  /** `reviewer` is a login, or `organisation/team`. */
  requestReview(pull: PullRequest, reviewer: string): Promise<undefined>;
  enableAutoMerge(pull: PullRequest, options: MergeOptions): Promise<undefined>;
  /** Merges only if the branch is still at `head`. Gives the forge's reason when it cannot merge yet. */
  merge(pull: PullRequest, head: string, options: MergeOptions): Promise<{ refusal?: string }>;
}

export interface PullRequest {
  number: number;
  /** The forge's own identifier. */
  id: string;
  url: string;
  state: "open" | "closed" | "merged";
  title: string;
  body: string;
  /** The commit that it proposes. */
  head: string;
  /** Epoch milliseconds. */
  createdAt: number;
  isDraft: boolean;
  hasAutoMerge: boolean;
}

export interface MergeOptions {
  method?: "merge" | "squash" | "rebase";
  /** The first line of the merge's commit. */
  headline?: string;
}

export interface ReleaseNote {
  tag: string;
  title: string;
  /** Markdown written by others. */
  body: string;
  url: string | undefined;
}
