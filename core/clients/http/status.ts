import { BumplineError, type Fault } from "../../base/errors.ts";
import type { HttpResponse } from "./types.ts";
import { displayUrl } from "./url.ts";

export function faultOfStatus(status: number): Fault {
  if (status === 404 || status === 410) return "not-found";
  if (status === 401 || status === 403) return "denied";
  if (status === 429) return "rate-limited";
  return status >= 500 ? "unavailable" : "bad-reply";
}

/** When `retry-after` allows the next try, in epoch milliseconds. It holds seconds or a date. */
export function retryAfter(headers: HttpResponse["headers"], now: number): number | undefined {
  const header = headers["retry-after"];
  if (!header) return undefined;
  const time = /^\d+$/.test(header) ? now + Number(header) * 1000 : Date.parse(header);
  return Number.isNaN(time) ? undefined : time;
}

/** Passes a 2xx reply through, and turns any other into an error that names the URL. */
export function expectOk(reply: HttpResponse): HttpResponse {
  if (reply.status >= 200 && reply.status < 300) return reply;
  throw new BumplineError(faultOfStatus(reply.status), `${displayUrl(reply.url)} answered HTTP ${reply.status}`, {
    retryAt: retryAfter(reply.headers, Date.now()),
  });
}
