/** Whose fault a failure is. Entry points turn this into a status, a badge or an exit code. */
export type Fault =
  /** The caller's input, manifest or file is wrong. */
  | "invalid"
  | "not-found"
  /** Credentials are missing, wrong or lack a permission. */
  | "denied"
  /** Someone else changed the same thing first. */
  | "conflict"
  | "rate-limited"
  /** The other side is down, unreachable or answered 5xx. */
  | "unavailable"
  | "timeout"
  /** The other side answered, but not with what its protocol promises. */
  | "bad-reply";

interface Details {
  cause?: unknown;
  /** When the other side allows the next try, in epoch milliseconds. */
  retryAt?: number;
}

/** A failure that users can act on: its message names the cause and the place. */
export class BumplineError extends Error {
  override readonly name: string = "BumplineError";
  readonly fault: Fault;
  readonly retryAt: number | undefined;

  constructor(fault: Fault, message: string, details: Details = {}) {
    super(message, { cause: details.cause });
    this.fault = fault;
    this.retryAt = details.retryAt;
  }
}

export function invalid(message: string, cause?: unknown): BumplineError {
  return new BumplineError("invalid", message, { cause });
}

export function notFound(message: string): BumplineError {
  return new BumplineError("not-found", message);
}

export function hasFault(error: unknown, ...faults: Fault[]): error is BumplineError {
  return error instanceof BumplineError && faults.includes(error.fault);
}

/** True when trying again later may succeed. */
export function isTransient(error: unknown): error is BumplineError {
  return hasFault(error, "rate-limited", "unavailable", "timeout");
}

/** True for a refusal that trying again will not change. */
export function isPermanent(error: unknown): error is BumplineError {
  return hasFault(error, "invalid", "not-found", "denied", "conflict", "bad-reply");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
