import type { Context } from "aws-lambda";
import type { ZodType } from "zod";
import type { Environment } from "../../core/base/environment.ts";
import { isTransient, messageOf } from "../../core/base/errors.ts";
import { Masker } from "../../core/base/text/masker.ts";
import type { Host, Platform, Storage } from "../../core/hosted/platform.ts";
import { type HostedRun, openRun } from "../../core/hosted/run/open.ts";
import { withHost } from "../../core/hosted/runtime/host.ts";
import { failFastStorage } from "../../core/hosted/workers/fail-fast.ts";
import { log } from "../aws/log.ts";
import { TRANSIENT_ERROR } from "../aws/names.ts";
import { awsPlatform } from "../aws/platform.ts";

/** Kept back from the function's own time limit, for recording what was done. */
const RESERVE_MS = 30_000;
/** An error becomes part of the state, and an oversized state fails past every `Catch`. */
const MAX_ERROR_CHARACTERS = 4000;

export interface Invocation {
  env: Environment;
  platform: Platform;
  host: Host & { deadline: number };
  /** Undefined when the run is over. */
  open(runId: string, storage?: Storage): Promise<HostedRun | undefined>;
}

/** Checks the event, and lets no error out unmasked: Step Functions keeps errors in its history. */
export function handler<Event, Result>(
  schema: ZodType<Event>,
  work: (event: Event, invocation: Invocation) => Promise<Result>,
) {
  const { env } = process;
  let warm: Platform | undefined;
  return async (event: unknown, context: Context): Promise<Result> => {
    const deadline = Date.now() + context.getRemainingTimeInMillis() - RESERVE_MS;
    let run: HostedRun | undefined;
    try {
      warm ??= awsPlatform(env);
      const platform = failFastStorage(warm);
      return await withHost({ env, deadline }, (host) => {
        const open = async (runId: string, storage: Storage = platform) => (run = await openRun(storage, runId, host));
        return work(schema.parse(event), { env, platform, host: { ...host, deadline }, open });
      });
    } catch (error) {
      const message = (run?.services.masker ?? new Masker()).mask(messageOf(error)).slice(0, MAX_ERROR_CHARACTERS);
      log("ERROR", message, { runId: run?.record.id, requestId: context.awsRequestId });
      throw Object.assign(new Error(message), { name: isTransient(error) ? TRANSIENT_ERROR : "LastingFault" });
    }
  };
}
