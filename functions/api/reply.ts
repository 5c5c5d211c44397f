import type { Environment } from "../../core/base/environment.ts";
import type { CachedLists } from "../../core/catalogs/github/types.ts";

/**
 * The public routes use these plain shapes instead of `Request` and `Response`: those take Node longer to load
 * than a cold Lambda takes to answer, and a `Reply` can be built once and sent many times.
 */
export interface Call {
  method: string;
  /** The path and the query string, as they were sent. */
  target: string;
  params(): Record<string, string | undefined>;
  /** `name` is in lower case. */
  header(name: string): string | undefined;
}

export interface Reply {
  status: number;
  /** Names are in lower case. */
  headers: Record<string, string>;
  body: string | null;
}

export interface Route {
  /** In Hono's syntax. */
  path: string;
  answer(call: Call): Reply | Promise<Reply>;
}

export interface RouteOptions {
  lists: CachedLists;
  /** Read for `BUMPLINE_LOOKUP_HOSTS`. */
  env: Environment;
  /** How long a list is kept before its service is asked again. */
  ttlSeconds: number;
}

export const JSON_TYPE = "application/json";
export const OPEN_TO_ALL = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers": "etag, retry-after, bumpline-stale",
  "x-content-type-options": "nosniff",
};

export function toResponse({ status, headers, body }: Reply): Response {
  return new Response(body, { status, headers });
}

export function searchOf({ target }: Call): string {
  const start = target.indexOf("?");
  return start === -1 ? "" : target.slice(start + 1);
}

/** The caller's own GitHub token. Other schemes, such as a proxy's Basic, are not meant for us. */
export function tokenOf(call: Call): string | undefined {
  return /^(?:bearer|token) +(\S+) *$/i.exec(call.header("authorization") ?? "")?.[1];
}
