import { BumplineError, messageOf } from "../../../core/errors.ts";
import { failRun, finishRun } from "../../../core/hosted/finish.ts";
import { type HostOptions, withHost } from "../../../core/hosted/host.ts";
import { planRun } from "../../../core/hosted/plan.ts";
import type { Executor, Host, Platform } from "../../../core/hosted/ports.ts";
import { publishRun } from "../../../core/hosted/publish.ts";
import { drive } from "../../../core/pipeline/drive.ts";

/** The state machine's loop, in one process. */
async function carryOut(platform: Platform, runId: string, host: Host): Promise<void> {
  try {
    const run = await planRun(platform, runId, host);
    if (run) {
      await drive(run);
      // With no deadline, publishing waits for GitHub by itself and so is done in one call.
      await publishRun(platform, run);
    }
    await finishRun(platform, runId, host);
  } catch (error) {
    await failRun(platform, runId, messageOf(error));
  }
}

export function localExecutor(
  platform: () => Platform,
  options: HostOptions,
  onError: (error: unknown) => void,
): Executor & { idle(): Promise<void>; close(): void } {
  let isClosed = false;
  const running = new Map<string, Promise<void>>();
  return {
    async start(runId) {
      if (running.has(runId)) return;
      // The run stays queued, and the next process starts it.
      if (isClosed) throw new BumplineError("unavailable", "the service is stopping");
      const work = withHost(options, (host) => carryOut(platform(), runId, host));
      running.set(
        runId,
        work.catch(onError).finally(() => running.delete(runId)),
      );
    },
    isAlive: async (runId) => running.has(runId),
    close() {
      isClosed = true;
    },
    async idle() {
      while (running.size > 0) await Promise.all(running.values());
    },
  };
}
