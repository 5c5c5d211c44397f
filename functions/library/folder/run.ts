import type { Environment } from "../../../core/base/environment.ts";
import { invalid } from "../../../core/base/errors.ts";
import { expandAutodiscovery } from "../../../core/engine/autodiscovery.ts";
import { type ExecuteOptions, execute } from "../../../core/engine/execute.ts";
import { buildGraph } from "../../../core/engine/graph.ts";
import { memoryJournal } from "../../../core/engine/journal.ts";
import { createRun } from "../../../core/engine/run.ts";
import { type Selection, selectPipelines } from "../../../core/engine/select.ts";
import type { Run, RunOptions } from "../../../core/engine/types.ts";
import type { LoadedManifests, Problem } from "../../../core/model/pipeline.ts";
import type { Report } from "../../../core/model/report.ts";
import type { ManifestInputs } from "./inputs.ts";
import { loadFromFolder } from "./manifests.ts";
import { maskerFor } from "./secrets.ts";
import { localServices } from "./services.ts";

export interface LocalRun extends ManifestInputs, Selection, Partial<RunOptions> {
  folder: string;
  env: Environment;
  /** Leaves `autodiscovery` as it is written. */
  disablePrepare?: boolean;
  /** Called with each warning and error of loading, masked. */
  onProblem?(problem: Problem): void;
  /** Called before the first step, to follow the run. */
  watch?(run: Run): Omit<ExecuteOptions, "rejected">;
}

/** Loads manifests from a folder and runs them there. */
export function runInFolder(request: LocalRun): Promise<Report> {
  return withRunInFolder(request, (run, rejected) => execute(run, { rejected, ...request.watch?.(run) }));
}

/** Loads the manifests and runs their crawlers, but no step. The run lasts until `use` ends. */
export async function withRunInFolder<T>(
  request: LocalRun,
  use: (run: Run, rejected: LoadedManifests["rejected"]) => Promise<T>,
): Promise<T> {
  const { folder, mode = "diff", commit = true, push = true, existingOnly, cleanGitBranches } = request;
  const masker = maskerFor(request.env);
  const { pipelines: all, rejected, problems, env } = await loadFromFolder(folder, request, request.env, masker);
  for (const problem of problems) request.onProblem?.({ ...problem, message: masker.mask(problem.message) });
  if (all.length + rejected.length === 0) {
    const unreported = request.onProblem ? [] : problems.map(({ file, message }) => masker.mask(`${file}: ${message}`));
    throw invalid(["no manifest was loaded", ...unreported].join("; "));
  }

  const disableChangelog = request.disableChangelog ?? /^(1|t|true)$/i.test(env.UPDATECLI_DISABLE_CHANGELOG ?? "");
  const runUrl = request.runUrl ?? jobUrl(env);
  const options = { mode, commit, push, existingOnly, cleanGitBranches, disableChangelog, runUrl };
  const services = localServices(folder, env, masker);
  try {
    const context = createRun({ pipelines: [], options, services, journal: memoryJournal() });
    const chosen = selectPipelines(all, request);
    const expanded = request.disablePrepare
      ? { pipelines: chosen, rejected: [] }
      : await expandAutodiscovery(chosen, context);
    const pipelines = selectPipelines(expanded.pipelines, request);
    rejected.push(...expanded.rejected);
    if (pipelines.length + rejected.length === 0) throw invalid("no pipeline has the given ids and labels");
    return await use({ ...context, pipelines, graph: buildGraph(pipelines) }, rejected);
  } finally {
    services.close();
  }
}

/** The page of the CI job that this run is part of: GitHub Actions, Jenkins or GitLab. */
function jobUrl(env: Environment): string | undefined {
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository, GITHUB_RUN_ID: run } = env;
  return server && repository && run ? `${server}/${repository}/actions/runs/${run}` : env.BUILD_URL || env.CI_JOB_URL;
}
