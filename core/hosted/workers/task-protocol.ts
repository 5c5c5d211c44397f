/** What the Next function and the task tell each other. A task has no input but one variable, and no output. */
import { randomUUID } from "node:crypto";
import * as z from "zod";
import { next, type Statuses } from "../../engine/next.ts";
import { stepAt } from "../../engine/run.ts";
import type { NodeId, Run } from "../../engine/types.ts";
import type { Pipeline } from "../../model/pipeline.ts";
import { needsGit } from "../../model/scm.ts";
import type { HostedRun } from "../run/open.ts";
import { FORMAT } from "../store/keys.ts";

/** A ticket is a parameter with a random name, which holds credentials for one run. */
export const ticketContent = z.object({
  format: z.literal(FORMAT),
  runId: z.string(),
  expiresAt: z.number(),
  credentials: z.object({ accessKeyId: z.string(), secretAccessKey: z.string(), sessionToken: z.string() }),
});

/** Lambda has no git. When one branch needs it, the task publishes them all. */
export function publishesWithGit({ options, pipelines }: Pick<Run, "options" | "pipelines">): boolean {
  const hasGitTarget = ({ steps, scms }: Pipeline) =>
    Object.entries(scms).some(
      ([id, scm]) => needsGit(scm) && steps.some(({ type, scmId }) => type === "target" && scmId === id),
    );
  return options.mode === "apply" && pipelines.some(hasGitTarget);
}

/** A shell command can have any side effect, so unlike other steps it must never run twice. */
export const isCommand = (run: Pick<Run, "graph" | "pipelines">, id: NodeId) => stepAt(run, id).step.kind === "shell";

export function readyCommands(run: Pick<Run, "graph" | "pipelines">, statuses: Statuses): NodeId[] {
  return next(run.graph, statuses).ready.filter((id) => isCommand(run, id));
}

/** True for one caller in the whole run. Call it before the command starts. */
export async function claim(run: Pick<Run, "journal">, id: NodeId): Promise<boolean> {
  const claimant = randomUUID();
  return (await run.journal.once(`claim ${id}`, async () => claimant)) === claimant;
}

/** Once the task is gone: a command that was claimed and has no result may have done half of its work. */
export async function failInterrupted(run: HostedRun, cause: string): Promise<void> {
  const error = `the task ended while this command was under way${cause}; it is not run a second time`;
  await Promise.all(
    readyCommands(run, await run.journal.statuses()).map(async (id) => {
      if (await run.journal.recall(`claim ${id}`)) await run.journal.record(id, { status: "failed", error });
    }),
  );
}

/** Asks the machine to wait until this time, in epoch milliseconds: there, waiting costs nothing. */
export async function recordPause(run: Pick<Run, "journal">, ticket: string, resumeAt: number): Promise<void> {
  await run.journal.once(`pause ${ticket}`, async () => resumeAt);
}

export function readPause(run: HostedRun, ticket: string): Promise<number | undefined> {
  return run.journal.recall(`pause ${ticket}`);
}
