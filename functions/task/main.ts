/** The Fargate task: takes its ticket, and with the credentials in it works on one run. */
import { messageOf } from "../../core/base/errors.ts";
import { Masker } from "../../core/base/text/masker.ts";
import { type HostedRun, openRun } from "../../core/hosted/run/open.ts";
import { failFastStorage } from "../../core/hosted/workers/fail-fast.ts";
import { sandboxHost } from "../../core/hosted/workers/sandbox.ts";
import { ticketContent } from "../../core/hosted/workers/task-protocol.ts";
import { runTaskSteps } from "../../core/hosted/workers/task-steps.ts";
import { log } from "../aws/log.ts";
import { ticketName, variable } from "../aws/names.ts";
import { awsStorage } from "../aws/storage.ts";

/** Kept back from the life of the credentials, for recording what was done. */
const RESERVE_MS = 3 * 60_000;

const { env } = process;
let run: HostedRun | undefined;

async function main(): Promise<void> {
  const ticket = variable(env, "BUMPLINE_TICKET");
  const uid = Number(variable(env, "BUMPLINE_COMMAND_UID"));
  const { ssmSecrets } = await import("../aws/ssm.ts");
  const content = await ssmSecrets(variable(env, "BUMPLINE_PARAMETERS")).take(ticketName(ticket));
  if (content === undefined) return log("INFO", "another task has taken this ticket");

  const { runId, credentials, expiresAt } = ticketContent.parse(JSON.parse(content));
  const storage = failFastStorage(awsStorage(env, credentials));
  const host = sandboxHost(env, uid, expiresAt - RESERVE_MS);
  process.once("exit", host.close);
  run = await openRun(storage, runId, host);
  log("INFO", "ran steps", { runId, steps: run ? await runTaskSteps(storage, run, ticket) : 0 });
}

// ECS stops a task with SIGTERM. Leaving by `exit` also ends the command under way.
process.once("SIGTERM", () => process.exit(143));

await main().catch((error) => {
  log("ERROR", (run?.services.masker ?? new Masker()).mask(messageOf(error)), { runId: run?.record.id });
  process.exitCode = 1;
});
