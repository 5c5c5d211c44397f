import { BumplineError, invalid, messageOf } from "../../core/base/errors.ts";

/** For one call, the SDK's own retries included. API Gateway gives up after 30 s. */
const TIMEOUT_MS = 20_000;
const THROTTLED = /Throttl|TooMany|SlowDown|RequestTimeout/;

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken: string;
}

export const timeLimit = (ms = TIMEOUT_MS) => ({ abortSignal: AbortSignal.timeout(ms) });

/** For `.catch`: the error of this name is an answer, not a failure. */
export function expected(name: string) {
  return (error: unknown): undefined => {
    if (error instanceof Error && error.name === name) return undefined;
    throw error;
  };
}

/** Runs SDK calls, and sorts a failure into transient or permanent. `what` completes "cannot …". */
export async function call<T>(what: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { name = "", $metadata } = error as { name?: string; $metadata?: { httpStatusCode?: number } };
    const status = $metadata?.httpStatusCode ?? 0;
    const message = `cannot ${what}: ${name === "AbortError" ? "AWS did not answer in time" : messageOf(error)}`;
    if (name === "ValidationException") throw invalid(message, error);
    // A missing permission or resource is the operator's to fix, and no fault of the caller's.
    if (status >= 400 && status < 500 && status !== 429 && !THROTTLED.test(name)) {
      throw new Error(message, { cause: error });
    }
    throw new BumplineError("unavailable", message, { cause: error });
  }
}
