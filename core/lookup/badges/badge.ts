import { BumplineError, type Fault } from "../../base/errors.ts";
import { NoMatchError } from "../no-match.ts";
import { HostRefusedError, ParameterError } from "../parameters.ts";

/** What a badge says, before the caller's styling. */
export interface Badge {
  /** Replaces the route's own label. */
  label?: string;
  message: string;
  color: string;
  isError?: boolean;
  /** The list was stale, or the failure may pass: it should not be cached for long. */
  isTransient?: boolean;
}

const DATE_OR_HASH = /\d{4}-\d\d-\d\d|^[\da-f]{7,40}$/;
const UNSTABLE = /^v?0|alpha|beta|snapshot|dev|pre|rc|scm|cvs/i;

/** Spelled and coloured as shields.io's version badges are. */
export function versionBadge(name: string, { prerelease = false, stale = false } = {}): Badge {
  return {
    message: /^\d/.test(name) && !DATE_OR_HASH.test(name) ? `v${name}` : name,
    color: prerelease || UNSTABLE.test(name) ? "orange" : "blue",
    isTransient: stale,
  };
}

export const refusal = (message: string): Badge => ({ message, color: "red", isError: true });
const trouble = (message: string): Badge => ({ message, color: "lightgrey", isError: true, isTransient: true });

const INTERNAL_ERROR: Badge = { ...trouble("internal error"), label: "bumpline" };
export const UNRESPONSIVE: Badge = { ...trouble("unresponsive"), label: "vendor" };

export const NO_PNG = refusal("png is not served, use svg");

const BY_FAULT: Record<Fault, Badge> = {
  "not-found": refusal("repo not found"),
  denied: trouble("auth required"),
  "rate-limited": trouble("rate limited by upstream service"),
  unavailable: trouble("inaccessible"),
  timeout: UNRESPONSIVE,
  "bad-reply": trouble("invalid response data"),
  invalid: trouble("invalid"),
  conflict: trouble("invalid"),
};

export function errorBadge(error: unknown, isPackage = false): Badge {
  if (error instanceof NoMatchError) return nothingFound(error.noun, error.leftOut.length > 0);
  if (error instanceof HostRefusedError) return refusal("host not in BUMPLINE_LOOKUP_HOSTS");
  const isBadName = error instanceof ParameterError && ["owner", "repo", "name"].includes(error.parameter);
  if (isBadName || (error instanceof BumplineError && error.fault === "not-found"))
    return isPackage ? refusal("package not found") : BY_FAULT["not-found"];
  if (error instanceof ParameterError) return refusal(`invalid query parameter ${error.parameter}`);
  return error instanceof BumplineError ? BY_FAULT[error.fault] : INTERNAL_ERROR;
}

export function nothingFound(noun: NoMatchError["noun"], wasFiltered: boolean): Badge {
  return refusal(`no ${wasFiltered ? "matching " : ""}${noun} found`);
}
