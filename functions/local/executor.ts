import { BumplineError, messageOf } from "../../core/base/errors.ts";
import { runSteps } from "../../core/engine/scheduler.ts";
import type { Journal, NodeId, Status } from "../../core/engine/types.ts";
import type { Executor, Host, Platform } from "../../core/hosted/platform.ts";
import { failRun, finishRun } from "../../core/hosted/run/finish.ts";
import type { HostedRun } from "../../core/hosted/run/open.ts";
import { planRun } from "../../core/hosted/run/plan.ts";
import { publishRun } from "../../core/hosted/run/publish.ts";
import { type HostOptions, withHost } from "../../core/hosted/runtime/host.ts";
import { openCodec } from "../../core/hosted/store/encryption.ts";

/**
 * On AWS each step opens the run anew, which fails once its pipeline is removed; here that is checked before each
 * result is stored. No other process works on the run, so the statuses need not be read back.
 */
function inThisProcess({ secrets }: Platform, run: HostedRun): HostedRun & { isStopped(): boolean } {
  const { pipelineId, incarnation } = run.record;
  const statuses = new Map<NodeId, Status>();
  let isStopped = false;
  const record: Journal["record"] = async (node, result) => {
    await openCodec(secrets, pipelineId, incarnation).catch((error) => {
      isStopped = true;
      throw error;
    });
    await run.journal.record(node, result);
    statuses.set(node, result.status);
  };
  const journal = { ...run.journal, record, statuses: async () => new Map(statuses) };
  return { ...run, journal, isStopped: () => isStopped };
}

/** The state machine's loop, in one process. */
async function executeRun(platform: Platform, runId: string, host: Host): Promise<void> {
  try {
    const planned = await planRun(platform, runId, host);
    const run = planned && inThisProcess(platform, planned);
    if (run) {
      await runSteps(run, { accept: () => !run.isStopped() });
      // With no deadline, publishing waits for GitHub by itself and so is done in one call.
      await publishRun(platform, run);
    }
    await finishRun(platform, runId, host, run);
  } catch (error) {
    await failRun(platform, runId, messageOf(error), host.env);
  }
}

export function localExecutor(
  platform: () => Platform,
  options: HostOptions,
  onError: (error: unknown) => void,
): Executor & { isBusy(): boolean; idle(): Promise<void>; close(): void } {
  let isClosed = false;
  const running = new Map<string, Promise<void>>();
  return {
    async start(runId) {
      if (running.has(runId)) return;
      // The run stays queued, and the next process starts it.
      if (isClosed) throw new BumplineError("unavailable", "the service is stopping");
      const work = withHost(options, (host) => executeRun(platform(), runId, host));
      running.set(
        runId,
        work.catch(onError).finally(() => running.delete(runId)),
      );
    },
    isAlive: async (runId) => running.has(runId),
    isBusy: () => running.size > 0,
    close() {
      isClosed = true;
    },
    async idle() {
      while (running.size > 0) await Promise.all(running.values());
    },
  };
}
