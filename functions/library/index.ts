/** The package's exports. Each loads its part on first use. */
import { invalid } from "../../core/base/errors.ts";
import type { Answer } from "../../core/lookup/answer.ts";
import type { Query } from "../../core/lookup/query.ts";
import type { Report } from "../../core/model/report.ts";
import { checkRunOptions, readQuery } from "./arguments.ts";

export { BumplineError, type Fault } from "../../core/base/errors.ts";
export type { PipelineReport, Publication, Report, Result, StepReport } from "../../core/model/report.ts";
export type { Answer, Query };

export interface Options {
  /** Where tokens, addresses and `requiredEnv` are read from. Default: `process.env`. */
  env?: Record<string, string | undefined>;
}

export interface RunOptions extends Options {
  /** Default: `diff`, which writes nothing. */
  mode?: "diff" | "apply";
  /** The folder that paths start from. Default: the current one. */
  cwd?: string;
  /** Manifest files and folders. Default: `updatecli.yaml` and `updatecli.d`. */
  config?: string[];
  /** Values files, weakest first. */
  values?: string[];
  /** YAML or JSON texts, stronger than the files. */
  valuesInline?: string[];
  /** Runs only these pipelines. */
  pipelineIds?: string[];
  /** Runs only pipelines that have all of these, each as `key` or `key:value`. */
  labels?: string[];
  /** Default: true. */
  commit?: boolean;
  /** Default: true. */
  push?: boolean;
  /** Gets each warning and error of loading, such as an unknown key or a missing path, before any step runs. */
  onProblem?(problem: { file: string; line?: number; severity: "error" | "warning"; message: string }): void;
}

/**
 * The latest tag of `OWNER/REPO`, a git URL or a local repository, or the latest version of a package's `TYPE:NAME`.
 * The query has the names of the HTTP API's parameters.
 * Rejects with a `BumplineError`, whose `fault` is `not-found` when nothing matches.
 */
export async function resolveTag(
  repository: string,
  query: Query = {},
  { env = process.env }: Options = {},
): Promise<Answer> {
  if (typeof repository !== "string" || !repository)
    throw invalid("repository must be OWNER/REPO, TYPE:NAME, a git URL or a path");
  const parsed = readQuery(query);
  const [{ resolveLatest }, { sourceOf }] = await Promise.all([
    import("../../core/lookup/resolver.ts"),
    import("./target.ts"),
  ]);
  return resolveLatest(await sourceOf(repository, parsed, env), parsed, { sha: true, hint: true });
}

/**
 * Runs manifests and gives the report of `--json`, in which a failed step or a faulty manifest is a result.
 * Rejects, before any step runs, when an option is wrong or no manifest is found.
 */
export async function runManifests(given: RunOptions = {}): Promise<Report> {
  checkRunOptions(given);
  const { cwd = process.cwd(), env = process.env, ...options } = given;
  const { runInFolder } = await import("./folder/run.ts");
  return runInFolder({ ...options, folder: cwd, env });
}
