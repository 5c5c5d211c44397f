import * as gitData from "./git-data.ts";
import * as pulls from "./pulls.ts";
import { refusing } from "./refusal.ts";

export { resolvers } from "./mutations.ts";
export { mergePull } from "./pulls.ts";

export const routes = [...gitData.routes, ...pulls.routes].map(([method, path, handler]) => [
  method,
  path,
  refusing(handler),
]);

/** Whether a request that the stand-in has seen could change anything. */
export function isWrite({ method, path, body }) {
  if (path.endsWith("/graphql")) return /^\s*mutation/.test(JSON.parse(body).query);
  return method !== "GET" && !/git-upload-pack$|access_tokens$/.test(path);
}

/**
 * GitHub's docs, "Rate limits for the REST API": 80 writes a minute for each account. It applies once `github.writeLimit`
 * is set, as `{ count, now }`, and counts in `refused` what it turns away.
 */
export function limitWrites({ github: { writeLimit }, request, caller }) {
  if (!writeLimit || !caller || !request.path.startsWith("/api/") || !isWrite(request)) return undefined;
  const { count = 80, now = Date.now } = writeLimit;
  writeLimit.times ??= new Map();
  const recent = (writeLimit.times.get(caller.login) ?? []).filter((time) => time > now() - 60_000);
  if (recent.length < count) return void writeLimit.times.set(caller.login, [...recent, now()]);
  writeLimit.refused = (writeLimit.refused ?? 0) + 1;
  const message = "You have exceeded a secondary rate limit. Please wait a few minutes before you try again.";
  return { status: 403, headers: { "retry-after": Math.ceil((recent[0] + 60_000 - now()) / 1000) }, json: { message } };
}
