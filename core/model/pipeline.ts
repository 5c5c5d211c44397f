/**
 * A manifest after loading: plain JSON, with old spellings and defaults resolved.
 * Any string in it may hold placeholders for values that only a run knows; see `placeholders.ts`.
 */

import type { Expression } from "../template/expression.ts";
import type { Guard } from "./guard.ts";
import type { Reach, Role } from "./kind.ts";
import type { Transformer } from "./transformers.ts";

export interface Place {
  file: string;
  line?: number;
}

export interface Problem extends Place {
  severity: "error" | "warning";
  message: string;
}

export interface StepDependency {
  type: Role;
  id: string;
  operator: "and" | "or";
}

/** A step's name as `dependson` writes it: `source#id`. */
export function labelOf({ type, id }: Pick<Step, "type" | "id">): string {
  return `${type}#${id}`;
}

export interface Step {
  type: Role;
  id: string;
  /** In lower case. */
  kind: string;
  name?: string;
  /** With the schema's own key spellings; parsed by the kind's schema once placeholders are filled. */
  spec: unknown;
  reach: Reach;
  scmId?: string;
  /** The source that gives the input; absent when there is none. */
  sourceId?: string;
  /** What `dependson` names, plus what is implied: the input, each placeholder's source, and a target's conditions. */
  dependsOn: StepDependency[];
  transformers: Transformer[];
  failWhen?: boolean;
  dependsOnChange?: boolean;
  guard?: Guard;
  /** A source whose value goes into a token or a password, and is masked like one. */
  isSecret?: boolean;
  place: Place;
  /** Why the step cannot run (an unknown kind, a bad spec). It fails when reached, and other steps go on. */
  defect?: string;
  /** Why the step is skipped without being run, as for a dependency that autodiscovery cannot update. */
  skipReason?: string;
}

export interface Scm {
  /** `githubsearch` is replaced by `github` before anything runs. */
  kind: "github" | "git" | "githubsearch";
  spec: unknown;
  place: Place;
  /** The repository and branch, when a search found them. */
  foundAs?: string;
}

export interface Action {
  id: string;
  kind: "github/pullrequest";
  scmId: string;
  title?: string;
  disablePipelineUrl?: boolean;
  spec: unknown;
  place: Place;
}

export interface CrawlerUse {
  name: string;
  /** As written; the crawler's schema has accepted them. */
  settings: unknown;
}

export interface Autodiscovery {
  crawlers: CrawlerUse[];
  groupBy: "all" | "individual";
  scmId?: string;
  actionId?: string;
}

export interface Pipeline {
  /** The `pipelineid`. Pipelines that share one share a branch. */
  id: string;
  name: string;
  place: Place;
  labels: Record<string, string>;
  /** Positions, in the loaded list, of the earlier pipelines that the manifest's `dependson` names. */
  after: number[];
  /** Dependencies first; otherwise sources, conditions and targets, each as written. */
  steps: Step[];
  scms: Record<string, Scm>;
  actions: Action[];
  /** The template expressions that the placeholders stand for. */
  expressions: Expression[];
  /** Present until `expandAutodiscovery` has replaced it by generated pipelines. */
  autodiscovery?: Autodiscovery;
}

export interface InputFile {
  path: string;
  bytes: Uint8Array;
}

/** A manifest's file, with the `_*` files of its folder, whose text goes in front of its own. */
export interface ManifestFile extends InputFile {
  partials: InputFile[];
}

export interface LoadedManifests {
  /** In the order in which they run. */
  pipelines: Pipeline[];
  /** Manifests that could not be loaded. Each is reported as a failed pipeline. */
  rejected: { name: string; place: Place; error: string }[];
  /** Everything that `validate` reports, the causes of rejections and defects included. */
  problems: Problem[];
}
