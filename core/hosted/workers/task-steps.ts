import { stepAt } from "../../engine/run.ts";
import { runSteps } from "../../engine/scheduler.ts";
import type { NodeId } from "../../engine/types.ts";
import { spec as shellSpec, timeoutOf } from "../../kinds/shell/spec.ts";
import type { Storage } from "../platform.ts";
import type { HostedRun } from "../run/open.ts";
import { publishRun } from "../run/publish.ts";
import { getRun, isOver } from "../store/runs.ts";
import { claim, isCommand, publishesWithGit, readyCommands, recordPause } from "./task-protocol.ts";

/** What a step may take apart from its command: a clone, a checkout or a slow look-up. */
const STEP_MS = 5 * 60_000;

/** A `timeout` that is known only at run time counts as endless, so its command gets a new task. */
function timeNeeded(run: HostedRun, id: NodeId): number {
  if (!isCommand(run, id)) return STEP_MS;
  try {
    const { timeout } = shellSpec.pick({ timeout: true }).parse(stepAt(run, id).step.spec);
    return STEP_MS + timeoutOf({ command: "", timeout });
  } catch {
    return Infinity;
  }
}

/**
 * Runs the steps that need a process. While more of those remain it runs every other step too, since returning
 * to the functions would cost another task start. Gives the number of steps that it finished.
 */
export async function runTaskSteps(storage: Storage, run: HostedRun, ticket: string): Promise<number> {
  const { graph, services } = run;
  const statuses = await run.journal.statuses();
  const before = statuses.size;
  const processSteps = new Set(
    [...graph.nodes.keys()].filter((id) => graph.nodes[id]?.reach === "process" && !statuses.has(id)),
  );
  const publishes = publishesWithGit(run);
  // What might not end before the credentials do is left to the next task, unless this one has run no step yet.
  const hasTime = (id: NodeId) =>
    statuses.size === before || services.now() + timeNeeded(run, id) <= (services.deadline ?? Infinity);

  const advance = (claimed?: NodeId) =>
    runSteps(run, {
      accept: (id) => id === claimed || (!isCommand(run, id) && (publishes || processSteps.size > 0) && hasTime(id)),
      onStep(id, { status }) {
        statuses.set(id, status);
        processSteps.delete(id);
      },
    });

  await advance();
  // One command at a time, so that a task that dies leaves one step in doubt and no more.
  for (;;) {
    const [id] = readyCommands(run, statuses);
    if (id === undefined || !hasTime(id)) break;
    if (isOver(await getRun(storage, run.record.id)) || !(await claim(run, id))) break;
    await advance(id);
  }

  if (publishes && statuses.size === graph.nodes.length) {
    const publishing = await publishRun(storage, run);
    if (!publishing.done) await recordPause(run, ticket, publishing.retryAt);
  }
  return statuses.size - before;
}
