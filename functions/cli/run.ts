import { messageOf } from "../../core/base/errors.ts";
import type { RunOptions } from "../../core/engine/types.ts";
import { type LocalRun, runInFolder } from "../library/folder/run.ts";
import { printJson, stderr, stdout } from "./render/output.ts";
import { followRun } from "./render/progress.ts";
import { exitCodeOf, formatProblem, printOutcome } from "./render/report.ts";
import { openTerminal } from "./render/terminal.ts";

export interface RunFlags extends Omit<LocalRun, "folder" | "env"> {
  json?: boolean;
  debug?: boolean;
  exitCode?: boolean;
}

/** `diff` and `apply`. Gives the exit code. */
export async function runManifests(mode: RunOptions["mode"], flags: RunFlags): Promise<number> {
  const terminal = openTerminal(stdout, { verbose: flags.debug });
  const errors = openTerminal(stderr);
  let progress: ReturnType<typeof followRun> | undefined;
  const report = await runInFolder({
    ...flags,
    mode,
    folder: process.cwd(),
    env: process.env,
    onProblem: (problem) => errors.print(formatProblem(problem, errors)),
    watch(run) {
      progress = flags.json ? undefined : followRun(run, terminal);
      return progress ?? {};
    },
  });
  await progress?.finish();
  if (flags.json) printJson(report);
  else printOutcome(report, terminal, mode);
  const summaryFile = process.env.GITHUB_STEP_SUMMARY;
  if (summaryFile) {
    await import("./render/job-summary.ts")
      .then(({ appendJobSummary }) => appendJobSummary(summaryFile, report, mode))
      .catch((error) => errors.print(`warning: the job's summary was not written: ${messageOf(error)}`));
  }
  const hasDrift = report.pipelines.some(({ result }) => result === "changed");
  return exitCodeOf(report) || (flags.exitCode && hasDrift ? 2 : 0);
}
