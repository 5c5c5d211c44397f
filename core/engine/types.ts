import type { Environment } from "../base/environment.ts";
import type { Masker } from "../base/text/masker.ts";
import type { WriteBudgets } from "../clients/github/write-budget.ts";
import type { AddressGuard, HttpClient } from "../clients/http/types.ts";
import type { ListReader } from "../model/catalog.ts";
import type { RefChange } from "../model/git.ts";
import type { Reach, ReleaseOrigin, Role, Transition } from "../model/kind.ts";
import type { Pipeline } from "../model/pipeline.ts";
import type { ChangeSet, Shell, Tree } from "../workspace/types.ts";

/** A step's position in `Graph.nodes`. */
export type NodeId = number;

export interface GraphNode {
  /** Positions in the list of pipelines, and in that pipeline's steps. */
  pipeline: number;
  step: number;
  type: Role;
  reach: Reach;
  /** Numbers the workspace: steps with the same number run one at a time. Look-ups have none. */
  lane?: number;
  /** The steps whose results decide whether this one runs. */
  needs: { node: NodeId; operator: "and" | "or" }[];
  dependsOnChange: boolean;
  /** Steps that only have to be over first. */
  after: NodeId[];
}

/** Plain JSON with no values and no secrets. Every edge points to an earlier node. */
export interface Graph {
  nodes: GraphNode[];
}

/** `unmet` is a false condition, or a target that its guard held back. It blocks dependants, and is reported as `skipped`. */
export type Status = "success" | "changed" | "failed" | "skipped" | "unmet";

export interface StepResult {
  status: Status;
  /** A source's value after transformers, or the input of a condition or target. Not masked. */
  value?: string;
  message?: string;
  error?: string;
  /** The step failed in a way that may pass, as when a server is down. */
  isTransient?: true;
  warnings?: string[];
  log?: string;
  origin?: ReleaseOrigin;
  transitions?: Transition[];
  refs?: RefChange[];
  diffs?: { file: string; diff: string }[];
  /** The key of the workspace that the step used; absent for the working directory. */
  workspace?: string;
  /** What a target changed and is not on disk. The only field that is not JSON. */
  changes?: ChangeSet;
}

/** What a run has done so far: in memory for the CLI, in the table and the bucket when hosted. */
export interface Journal {
  statuses(): Promise<Map<NodeId, Status>>;
  read(node: NodeId): Promise<StepResult | undefined>;
  /** Only the first result recorded for a step is kept. */
  record(node: NodeId, result: StepResult): Promise<void>;
  /** A JSON value that all of a run's processes agree on, such as a pinned commit: the first one stored is kept. */
  once<T>(key: string, compute: () => Promise<T>): Promise<T>;
}

export interface RunOptions {
  mode: "diff" | "apply";
  commit: boolean;
  push: boolean;
  existingOnly?: boolean;
  cleanGitBranches?: boolean;
  disableChangelog?: boolean;
  /** A link to this run, for pull requests. */
  runUrl?: string;
}

/** The outside world of a run, wired by an entry point. */
export interface Services {
  /** Neither caches nor retries. */
  http: HttpClient;
  /** Sources read their lists of versions through this. Default: straight from each service. */
  readList?: ListReader;
  /** Set for hosted runs. Git remotes must pass it too, and the host's own paths and git settings are out of bounds. */
  guard?: AddressGuard;
  /** What manifests and their steps may read. */
  env: Environment;
  /** The environment of the programs that Bumpline itself starts, such as git. */
  processEnv: Environment;
  /** The workspace of steps without `scmid`. */
  openWorkingTree(context: RunContext): Promise<Tree>;
  /** The folder on disk behind `openWorkingTree`, when it is the user's own. */
  workingDirectory?: string;
  /** A private folder for checkouts, made on first use. The entry point removes it after the run. */
  scratch(): Promise<string>;
  shell: Shell;
  readSettings(path: string): Promise<Uint8Array | undefined>;
  masker: Masker;
  now(): number;
  sleep(ms: number): Promise<void>;
  /** Counts the writes to GitHub that this run shares a limit with. */
  writeBudgets?: WriteBudgets;
  /** Epoch milliseconds. Rather than wait past it, publishing throws `rate-limited` with `retryAt`, to be resumed. */
  deadline?: number;
}

/** What opening workspaces and publishing need of a run. It holds no steps and no results. */
export interface RunContext {
  options: RunOptions;
  services: Services;
  journal: Pick<Journal, "once">;
  /** Shares work between steps in this process. A failure is shared too. */
  shared<T>(key: string, compute: () => Promise<T>): Promise<T>;
}

/** One process's handle on a run; made by `createRun`. */
export interface Run extends RunContext {
  pipelines: Pipeline[];
  graph: Graph;
  journal: Journal;
}
