/** The package's exports. Each loads its part on first use. */
import { invalid } from "../../core/errors.ts";
import type { Answer } from "../../core/latest/answer.ts";
import { QUERY_PARAMETERS } from "../../core/latest/parameters.ts";
import { parseQuery, type Query } from "../../core/latest/query.ts";
import type { Report } from "../../core/pipeline/report-types.ts";

export { BumplineError, type Fault } from "../../core/errors.ts";
export type { PipelineReport, Publication, Report, Result, StepReport } from "../../core/pipeline/report-types.ts";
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
}

/**
 * The latest tag of `OWNER/REPO`, a git URL or a local repository. The query has the names of the HTTP API's parameters.
 * Rejects with a `BumplineError`, whose `fault` is `not-found` when nothing matches.
 */
export async function resolveTag(
  repository: string,
  query: Query = {},
  { env = process.env }: Options = {},
): Promise<Answer> {
  const given = new Map(
    Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
  const unknown = [...given.keys()].find((name) => !Object.hasOwn(QUERY_PARAMETERS, name));
  if (unknown)
    throw invalid(`"${unknown}" is not a parameter; choose from ${Object.keys(QUERY_PARAMETERS).join(", ")}`);
  const parsed = parseQuery((name) => given.get(name));
  const [{ resolveLatest }, { sourceOf }] = await Promise.all([
    import("../../core/latest/question.ts"),
    import("../local/target.ts"),
  ]);
  return resolveLatest(sourceOf(repository, env), parsed, { sha: true, hint: true });
}

/** Runs manifests and gives the report of `--json`. A step that fails is in the report; it rejects only when nothing could run. */
export async function runManifests({
  cwd = process.cwd(),
  env = process.env,
  ...options
}: RunOptions = {}): Promise<Report> {
  // Anything but `diff` would count as a real run in places, so a slip must not get through.
  if (![undefined, "diff", "apply"].includes(options.mode))
    throw invalid(`mode must be diff or apply, not "${options.mode}"`);
  const { runInFolder } = await import("../local/run.ts");
  return runInFolder({ ...options, folder: cwd, env });
}
