import { messageOf } from "../base/errors.ts";
import type { LoadedManifests } from "../model/pipeline.ts";
import type { Publication, Report } from "../model/report.ts";
import { collectBranches } from "./branches.ts";
import { buildReport } from "./report.ts";
import { type RunStepsOptions, runSteps } from "./scheduler.ts";
import type { Run } from "./types.ts";

export interface ExecuteOptions extends Omit<RunStepsOptions, "accept"> {
  rejected?: LoadedManifests["rejected"];
  onPublish?(done: number, total: number): void;
}

/** A whole run in one process: every step, then publishing, then the report. */
export async function execute(run: Run, { rejected, onPublish, ...listeners }: ExecuteOptions = {}): Promise<Report> {
  await runSteps(run, listeners);
  const publications = new Map<string, Publication>();
  const branches = run.options.mode === "apply" ? await collectBranches(run) : [];
  for (const branch of branches) {
    onPublish?.(publications.size, branches.length);
    const { publishBranch } = await import("../repositories/publish/index.ts");
    const failed = (error: unknown): Publication => ({ result: "failed", notes: [], error: messageOf(error) });
    publications.set(branch.key, await publishBranch(branch, run).catch(failed));
  }
  return buildReport(run, { rejected, publications });
}
