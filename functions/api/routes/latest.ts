import type { Answer } from "../../../core/lookup/answer.ts";
import { perObject, RecentValues } from "../../../core/lookup/memo.ts";
import { NoMatchError } from "../../../core/lookup/no-match.ts";
import { ParameterError, QUERY_PARAMETERS } from "../../../core/lookup/parameters.ts";
import { parseQuery } from "../../../core/lookup/query.ts";
import { parseReplyParameters, REPLY_PARAMETERS } from "../../../core/lookup/reply-parameters.ts";
import { createResolver, type Resolver } from "../../../core/lookup/resolver.ts";
import { BRIEF_SECONDS, cacheable } from "../caching.ts";
import { errorReply } from "../problem.ts";
import type { RouteOptions } from "../reply.ts";
import { type Call, JSON_TYPE, OPEN_TO_ALL, type Reply, type Route, searchOf, tokenOf } from "../reply.ts";
import { REMEMBERED, readQueryString } from "./query-string.ts";
import { PACKAGES, REPOSITORIES, type SubjectType } from "./subjects.ts";

/** Short, so that a webhook's refresh soon shows through a CDN. */
const MAX_AGE_SECONDS = 60;
const TEXT_TYPE = "text/plain; charset=utf-8";
const KNOWN = { ...QUERY_PARAMETERS, ...REPLY_PARAMETERS };

export const latestRoute = (options: RouteOptions) => answerRoute(REPOSITORIES, options);
export const packageRoute = (options: RouteOptions) => answerRoute(PACKAGES, options);

function answerRoute({ isPackage, open }: SubjectType, options: RouteOptions): Route["answer"] {
  const { ttlSeconds } = options;
  const byTarget = new RecentValues<Promise<Route["answer"]>>(REMEMBERED);
  const resolvers = new RecentValues<Promise<Resolver>>(REMEMBERED);

  function render(answer: Answer, format: string | undefined) {
    const seconds = Math.floor(Math.min(ttlSeconds, answer.stale ? BRIEF_SECONDS : MAX_AGE_SECONDS));
    const headers = answer.stale ? { "bumpline-stale": "true" } : undefined;
    const location = format === "redirect" && answer.assets?.[0]?.url;
    if (location)
      return cacheable({ status: 302, type: TEXT_TYPE, body: location, seconds, headers: { ...headers, location } });
    if (format === "text") return cacheable({ type: TEXT_TYPE, body: answer.tag, seconds, headers });
    // The ETag outlives a refresh that found nothing new.
    const etagContent = JSON.stringify({ ...answer, fetchedAt: undefined });
    return cacheable({ type: JSON_TYPE, body: JSON.stringify(answer), etagContent, seconds });
  }

  async function prepare(first: Call): Promise<Route["answer"]> {
    const { group = "", name = "" } = first.params();
    const get = readQueryString(searchOf(first), KNOWN);
    const [query, { format, explain }] = [parseQuery(get), parseReplyParameters(get)];
    const { key, sourceFor } = await open(options, group, name, query);
    const extras = (format ?? "json") === "json" ? { sha: true, hint: true, explain } : {};
    const ask = await resolvers.get(JSON.stringify([key, query, extras]), () =>
      createResolver(query, extras, isPackage),
    );
    const replyTo = perObject((answer: Answer) => render(answer, format));
    return async (call) => {
      const token = tokenOf(call);
      try {
        return replyTo(await ask(sourceFor({ token })))(call, token !== undefined);
      } catch (error) {
        return failure(error, call, explain);
      }
    };
  }

  function failure(error: unknown, call: Call, explain = false): Reply {
    const { status, headers, body } = errorReply(error, {
      ...(error instanceof ParameterError && { parameter: error.parameter }),
      ...(explain && error instanceof NoMatchError && { explanation: { runnersUp: [], leftOut: error.leftOut } }),
    });
    const seconds = status === 404 ? Math.floor(Math.min(ttlSeconds, BRIEF_SECONDS)) : 0;
    const open = seconds > 0 ? `public, max-age=${seconds}` : "no-store";
    const policy = tokenOf(call) ? "private, no-store" : open;
    return { status, headers: { ...headers, ...OPEN_TO_ALL, vary: "authorization", "cache-control": policy }, body };
  }

  return (call) =>
    byTarget
      .get(call.target, () => prepare(call))
      .then(
        (answer) => answer(call),
        (error) => failure(error, call),
      );
}
