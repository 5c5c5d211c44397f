import { BumplineError, type Fault } from "../../core/base/errors.ts";
import { Masker } from "../../core/base/text/masker.ts";
import { type Reply, toResponse } from "./reply.ts";

const STATUSES: Record<Fault, number> = {
  invalid: 400,
  denied: 401,
  "not-found": 404,
  conflict: 409,
  "rate-limited": 429,
  "bad-reply": 502,
  unavailable: 503,
  timeout: 504,
};

const TITLES: Record<number, string> = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  409: "Conflict",
  412: "Precondition Failed",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  429: "Too Many Requests",
  500: "Internal Server Error",
  502: "Bad Gateway",
  503: "Service Unavailable",
  504: "Gateway Timeout",
};

/** RFC 9457. `members` are added to the body. */
export function problemReply(status: number, detail: string, headers = {}, members: object = {}): Reply {
  return {
    status,
    headers: {
      "content-type": "application/problem+json",
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      ...(status === 401 && { "www-authenticate": "Bearer" }),
      ...headers,
    },
    body: JSON.stringify({ type: "about:blank", title: TITLES[status] ?? "Error", status, detail, ...members }),
  };
}

/** Only a `BumplineError` was worded for callers; anything else goes to the log. */
export function errorReply(error: unknown, members: object = {}): Reply {
  if (!(error instanceof BumplineError)) {
    logFault(error);
    return problemReply(500, "The service failed; its log has the cause.");
  }
  const wait = error.retryAt && Math.max(1, Math.ceil((error.retryAt - Date.now()) / 1000));
  return problemReply(STATUSES[error.fault], error.message, wait ? { "retry-after": `${wait}` } : {}, members);
}

export function logFault(error: unknown): void {
  const text = error instanceof BumplineError ? error.message : error instanceof Error ? error.stack : undefined;
  console.error(new Masker().mask(text ?? String(error)));
}

export function problem(status: number, detail: string, headers: Record<string, string> = {}): Response {
  return toResponse(problemReply(status, detail, headers));
}

export function problemResponse(error: unknown): Response {
  return toResponse(errorReply(error));
}
