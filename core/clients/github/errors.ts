import { BumplineError, type Fault } from "../../base/errors.ts";
import { faultOfStatus, retryAfter } from "../http/status.ts";
import type { HttpResponse } from "../http/types.ts";
import { displayUrl } from "../http/url.ts";

/** GitHub asks for at least a minute's pause when it names no time. */
const DEFAULT_PAUSE_MS = 60_000;
const ANONYMOUS_LIMIT = "60";
const MAX_DETAIL_LENGTH = 500;

const GRAPHQL_FAULTS = new Map<unknown, Fault>([
  ["NOT_FOUND", "not-found"],
  ["FORBIDDEN", "denied"],
  ["INSUFFICIENT_SCOPES", "denied"],
  ["STALE_DATA", "conflict"],
  ["UNPROCESSABLE", "invalid"],
  ["SERVICE_UNAVAILABLE", "unavailable"],
]);

interface ErrorDetails {
  status: number;
  detail: string;
  type?: string;
  retryAt?: number;
}

/** An error reply from GitHub. */
export class GitHubError extends BumplineError {
  /** The HTTP status, which is 200 for most GraphQL errors. */
  readonly status: number;
  /** GitHub's own message. */
  readonly detail: string;
  /** A GraphQL error's type, such as `STALE_DATA`. */
  readonly type: string | undefined;

  constructor(fault: Fault, message: string, { status, detail, type, retryAt }: ErrorDetails) {
    super(fault, message, { retryAt });
    this.status = status;
    this.detail = detail;
    this.type = type;
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is GitHubError {
  return error instanceof GitHubError && statuses.includes(error.status);
}

/** The error for a REST or git reply that is not a success. */
export function errorFromReply(reply: HttpResponse, now: number): GitHubError {
  const { status, headers } = reply;
  const detail = detailOf(reply.body);
  const hasLimitSigns = headers["x-ratelimit-remaining"] === "0" || "retry-after" in headers;
  if (status === 429 || (status === 403 && (hasLimitSigns || /rate limit|abuse/i.test(detail)))) {
    return rateLimitError(reply, detail, now);
  }
  const fault = status === 409 ? "conflict" : status === 422 ? "invalid" : faultOfStatus(status);
  const message = `${displayUrl(reply.url)} answered HTTP ${status}${detail && `: ${detail}`}`;
  return new GitHubError(status === 451 ? "not-found" : fault, message, {
    status,
    detail,
    retryAt: retryAfter(headers, now),
  });
}

/** GraphQL reports failures in a 200 reply. */
export function errorFromGraphql(errors: unknown[], reply: HttpResponse, now: number): GitHubError {
  const detail = errors.map(describeError).join("; ").slice(0, MAX_DETAIL_LENGTH);
  const type = errors.map((error) => textAt(error, "type")).find(Boolean);
  if (type?.startsWith("RATE_LIMIT")) return rateLimitError(reply, detail, now);
  const fault = GRAPHQL_FAULTS.get(type) ?? (/something went wrong/i.test(detail) ? "unavailable" : "bad-reply");
  return new GitHubError(fault, `GitHub answered: ${detail}`, { status: reply.status, detail, type });
}

function rateLimitError({ url, status, headers }: HttpResponse, detail: string, now: number): GitHubError {
  const reset = headers["x-ratelimit-remaining"] === "0" ? Number(headers["x-ratelimit-reset"]) * 1000 : 0;
  const named = retryAfter(headers, now) ?? reset;
  const retryAt = named > 0 && named < now + 86_400_000 ? named : now + DEFAULT_PAUSE_MS;
  const advice = headers["x-ratelimit-limit"] === ANONYMOUS_LIMIT ? ", or set GITHUB_TOKEN to raise it" : "";
  const time = new Date(retryAt).toISOString();
  const message = `the rate limit of ${new URL(url).host} is reached: try again after ${time}${advice}`;
  return new GitHubError("rate-limited", message, { status, detail, retryAt });
}

function detailOf(body: Buffer): string {
  try {
    const json = JSON.parse(body.toString());
    const parts = [textAt(json, "message"), ...(Array.isArray(json.errors) ? json.errors.map(describeError) : [])];
    return parts.filter(Boolean).join("; ").slice(0, MAX_DETAIL_LENGTH);
  } catch {
    return "";
  }
}

function describeError(error: unknown): string {
  if (typeof error === "string") return error;
  return textAt(error, "message") ?? [textAt(error, "field"), textAt(error, "code")].filter(Boolean).join(" ");
}

function textAt(value: unknown, key: string): string | undefined {
  const found: unknown = typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined;
  return typeof found === "string" ? found : undefined;
}
