import type { HostedRun } from "../../core/hosted/open.ts";
import type { Storage } from "../../core/hosted/ports.ts";
import { publishRun } from "../../core/hosted/publish.ts";
import { getRun, isOver } from "../../core/hosted/runs.ts";
import { drive } from "../../core/pipeline/drive.ts";
import type { NodeId } from "../../core/pipeline/types.ts";
import { claim, isCommand, publishesWithGit, readyCommands, recordPause } from "./handover.ts";

/** No step but the first is begun with less time left than a command's default limit and its checkout take. */
const STEP_MS = 32 * 60_000;

/**
 * Runs the steps that need a process. While more of those lie ahead it runs every other step too, since handing
 * back would cost another start. Gives the number of steps that it finished.
 */
export async function workOn(storage: Storage, run: HostedRun, ticket: string): Promise<number> {
  const { graph, services } = run;
  const statuses = await run.journal.statuses();
  const before = statuses.size;
  const ahead = new Set(
    [...graph.nodes.keys()].filter((id) => graph.nodes[id]?.reach === "process" && !statuses.has(id)),
  );
  const publishes = publishesWithGit(run);
  const hasTime = () => statuses.size === before || services.now() + STEP_MS < (services.deadline ?? Infinity);

  const advance = (claimed?: NodeId) =>
    drive(run, {
      accept: (id) => id === claimed || (!isCommand(run, id) && (publishes || ahead.size > 0) && hasTime()),
      onStep(id, { status }) {
        statuses.set(id, status);
        ahead.delete(id);
      },
    });

  await advance();
  // One command at a time, so that a task that dies leaves one step in doubt and no more.
  while (hasTime()) {
    const [id] = readyCommands(run, statuses);
    if (id === undefined || isOver(await getRun(storage, run.record.id)) || !(await claim(run, id))) break;
    await advance(id);
  }

  if (publishes && statuses.size === graph.nodes.length) {
    const publishing = await publishRun(storage, run);
    if (!publishing.done) await recordPause(run, ticket, publishing.retryAt);
  }
  return statuses.size - before;
}
