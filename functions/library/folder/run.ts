import type { Environment } from "../../../core/base/environment.ts";
import { invalid } from "../../../core/base/errors.ts";
import { expandAutodiscovery } from "../../../core/engine/autodiscovery.ts";
import { type ExecuteOptions, execute } from "../../../core/engine/execute.ts";
import { buildGraph } from "../../../core/engine/graph.ts";
import { memoryJournal } from "../../../core/engine/journal.ts";
import { createRun } from "../../../core/engine/run.ts";
import { type Selection, selectPipelines } from "../../../core/engine/select.ts";
import type { Run, RunOptions } from "../../../core/engine/types.ts";
import type { Problem } from "../../../core/model/pipeline.ts";
import type { Report } from "../../../core/model/report.ts";
import { loadFromFolder, type ManifestInputs } from "./manifests.ts";
import { maskerFor } from "./secrets.ts";
import { localServices } from "./services.ts";

export interface LocalRun extends ManifestInputs, Selection, Partial<RunOptions> {
  folder: string;
  env: Environment;
  /** Called with each warning and error of loading, masked. */
  onProblem?(problem: Problem): void;
  /** Called before the first step, to follow the run. */
  watch?(run: Run): Omit<ExecuteOptions, "rejected">;
}

/** Loads manifests from a folder and runs them there. */
export async function runInFolder(request: LocalRun): Promise<Report> {
  const { folder, env, mode = "diff", commit = true, push = true, existingOnly, cleanGitBranches } = request;
  const masker = maskerFor(env);
  const { pipelines: all, rejected, problems } = await loadFromFolder(folder, request, env, masker);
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
    const expanded = await expandAutodiscovery(selectPipelines(all, request), context);
    const pipelines = selectPipelines(expanded.pipelines, request);
    rejected.push(...expanded.rejected);
    if (pipelines.length + rejected.length === 0) throw invalid("no pipeline has the given ids and labels");
    const run = { ...context, pipelines, graph: buildGraph(pipelines) };
    return await execute(run, { rejected, ...request.watch?.(run) });
  } finally {
    services.close();
  }
}

/** The page of the CI job that this run is part of: GitHub Actions, Jenkins or GitLab. */
function jobUrl(env: Environment): string | undefined {
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository, GITHUB_RUN_ID: run } = env;
  return server && repository && run ? `${server}/${repository}/actions/runs/${run}` : env.BUILD_URL || env.CI_JOB_URL;
}
