import type { ZodType } from "zod";
import type { Environment } from "../base/environment.ts";
import type { HttpClient } from "../clients/http/types.ts";
import type { Workspace } from "../workspace/types.ts";
import type { ListReader } from "./catalog.ts";
import type { GitPlace, GitView, RefChange } from "./git.ts";

export type Role = "source" | "condition" | "target";

/**
 * The most that a step touches, which decides where it runs and what it waits for.
 * `network` steps run at once; `files` steps take turns in their workspace; `process` steps also need git or a shell.
 */
export type Reach = "network" | "files" | "process";

export interface StepContext {
  workspace: Workspace;
  /** Retries reads that fail temporarily, and makes each GET once per run. */
  http: HttpClient;
  env: Environment;
  /** Reads a list of versions. A hosted source gets it through the cache, which is also how the watcher learns of it. */
  readList: ListReader;
  /** Opens a git repository for reading. A `network` step must name it by URL, since its scm is not passed on. */
  git(place: GitPlace): Promise<GitView>;
  /** Reads the user's own tool settings, such as `~/.docker/config.json`. Hosted runs have none. */
  readSettings(path: string): Promise<Uint8Array | undefined>;
  /** Shares work, such as a login or a parsed index, between the steps of a run in this process. */
  shared<T>(key: string, compute: () => Promise<T>): Promise<T>;
  /** Masks a value in all output. Fields marked `secret()` in the schema are masked already. */
  hide(secret: string): void;
  warn(message: string): void;
  /** Adds to the step's log, such as a command's standard error. */
  log(text: string): void;
  /** Epoch milliseconds. */
  now(): number;
  dryRun: boolean;
  /** Whether the step works in the repository of an `scmid`. */
  hasScm: boolean;
  /** Whether the step has transformers. */
  transformed: boolean;
}

export interface InputContext extends StepContext {
  /** The source's value after transformers; empty when there is none. */
  input: string;
  /** The line end that an input of one line lost, for a kind that writes it as a whole text. */
  lineEnd?: string;
}

/** Where a value's release notes are. */
export interface ReleaseOrigin {
  /** The repository's host, such as `https://github.com`. */
  serverUrl: string;
  owner: string;
  repo: string;
  tag: string;
}

export type SourceOutcome =
  /** `passedOver` is the version that it would be without `age`, when that is another. */
  | { value: string; origin?: ReleaseOrigin; passedOver?: string }
  /** Nothing to adopt yet, as when `age` holds back every version. Dependants are skipped. */
  | { heldBack: string };

export interface ConditionOutcome {
  met: boolean;
  /** What was found, in a few words. */
  message: string;
}

/** One value that a target replaced. Pull requests show these, and guards check them. */
export interface Transition {
  file: string;
  /** The key, instruction or line. */
  at?: string;
  /** Absent when the value is new. */
  from?: string;
  to: string;
  /** An edit that follows from another, such as a chart's own version. Guards do not check it. */
  derived?: boolean;
}

export interface TargetOutcome {
  /** Default: `changed` when files or refs changed, else `success`. */
  result?: "success" | "changed" | "skipped";
  message?: string;
  transitions?: Transition[];
  /** Tags or branches to create when the run publishes. */
  refs?: RefChange[];
}

export interface SpecProblem {
  /** Keys from the spec's root, for the line number. */
  path: (string | number)[];
  message: string;
}

export interface Usage {
  role: Role;
  /** Whether a source feeds the step. */
  hasInput: boolean;
  hasScm: boolean;
}

/** A kind is a schema plus the roles that it can play. Roles throw `BumplineError` to fail. */
export interface Kind<Spec = unknown> {
  /** One sentence, for the manual and for editors. */
  summary: string;
  /** Keys are in lower case; the loader folds what users write. */
  spec: ZodType<Spec>;
  /** Rules between fields, or that depend on the role. Pure: `validate` calls it. */
  check?(spec: Spec, usage: Usage): SpecProblem[];
  /** Called before placeholders are filled, so a string that is not known yet must give the widest reach that it may need. */
  reach(spec: Spec, usage: Usage): Reach;
  /** Throws to refuse a source's value that a placeholder would put into the field at `path`. */
  checkPlaceholder?(path: (string | number)[], value: string): void;
  /** For a target that needs a process: true when it would change nothing, as far as its spec and input can tell. */
  isUpToDate?(spec: Spec, input: string): Promise<boolean>;
  source?(spec: Spec, context: StepContext): Promise<SourceOutcome>;
  condition?(spec: Spec, context: InputContext): Promise<ConditionOutcome>;
  target?(spec: Spec, context: InputContext): Promise<TargetOutcome>;
}

/** Infers the spec's type from its schema. */
export function defineKind<Spec>(kind: Kind<Spec>): Kind<Spec> {
  return kind;
}
