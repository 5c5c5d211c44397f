import { setTimeout as sleep } from "node:timers/promises";
import { BumplineError, invalid, isTransient, messageOf } from "../../../core/base/errors.ts";
import { RUN_ID } from "../../../core/hosted/store/runs.ts";
import { type RunDetail, runDetail, runSummary } from "../../api/hosted/schemas.ts";
import { printJson, printLine, stdout } from "../render/output.ts";
import { printHeading, printOutcome, printStep } from "../render/report.ts";
import { openTerminal, type Terminal } from "../render/terminal.ts";
import { connect, pipelinePath, type Service } from "./client.ts";

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;
/** How long polling goes on without an answer: enough for a service to restart. */
const MAX_OUTAGE_MS = 30_000;

export interface RunFlags {
  json?: boolean;
  debug?: boolean;
  wait?: boolean;
  exitCode?: boolean;
}

/** Gives the exit code. */
export async function run(id: string, flags: RunFlags): Promise<number> {
  const path = `${pipelinePath(id)}/runs`;
  const service = await connect(process.env);
  const started = await service(path, runSummary, { method: "POST" });
  if (!flags.wait) {
    printLine(flags.json ? JSON.stringify(started, null, 2) : started.id);
    return 0;
  }
  const terminal = openTerminal(stdout, { verbose: flags.debug });
  const waiting = started.status === "queued" ? ", queued behind the one under way" : "";
  if (!flags.json) terminal.print(terminal.paint("dim", `run ${started.id} of ${id}${waiting}`));
  const finished = await follow(service, started.id, flags.json ? undefined : progressPrinter(terminal));
  if (flags.json) printJson(finished);
  if (finished.result === "failed") return 1;
  return flags.exitCode && finished.result === "changed" ? 2 : 0;
}

export async function showRun(id: string, runId: string, flags: RunFlags): Promise<void> {
  if (!RUN_ID.test(runId))
    throw invalid(`"${runId}" is not a run's id: \`bumpline pipeline history ${id}\` lists them`);
  const found = await (await connect(process.env))(`/v1/runs/${runId}`, runDetail);
  if (found.pipeline !== id)
    throw new BumplineError("not-found", `the run ${runId} is one of ${found.pipeline}, not of ${id}`);
  if (flags.json) return printJson(found);
  const terminal = openTerminal(stdout, { verbose: flags.debug });
  terminal.print(
    terminal.paint("dim", `run ${found.id} of ${id}, requested at ${found.createdAt}: ${found.result ?? found.status}`),
  );
  progressPrinter(terminal)(found);
  terminal.status("");
}

async function follow(service: Service, runId: string, onUpdate?: (run: RunDetail) => void): Promise<RunDetail> {
  let answeredAt = Date.now();
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 1.3, LONGEST_PAUSE_MS)) {
    await sleep(pause);
    const run = await service(`/v1/runs/${runId}`, runDetail).catch((error) => {
      if (!isTransient(error)) throw error;
      if (Date.now() - answeredAt < MAX_OUTAGE_MS) return undefined;
      throw new BumplineError(
        error.fault,
        `lost track of the run ${runId}, which may still be going: ${messageOf(error)}`,
      );
    });
    if (!run) continue;
    answeredAt = Date.now();
    onUpdate?.(run);
    if (run.status === "finished") return run;
  }
}

/** Prints each step once, in the manifests' order, and the summary at the end. */
function progressPrinter(terminal: Terminal): (run: RunDetail) => void {
  let printed = 0;
  return (run) => {
    const isFinished = run.status === "finished";
    const steps = run.pipelines.flatMap((pipeline) => pipeline.steps.map((step, at) => ({ pipeline, step, at })));
    for (const { pipeline, step, at } of steps.slice(printed)) {
      if (step.pending && !isFinished) break;
      if (at === 0) printHeading(pipeline, terminal);
      printStep(step, terminal);
      printed++;
    }
    const done = steps.filter(({ step }) => !step.pending).length;
    terminal.status(isFinished ? "" : steps.length > 0 ? `${done}/${steps.length} steps` : run.status);
    if (isFinished) printOutcome(run, terminal, run.mode);
  };
}
