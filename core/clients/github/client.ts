import { Octokit } from "@octokit/rest";
import { BumplineError } from "../../base/errors.ts";
import type { HttpClient, HttpResponse } from "../http/types.ts";
import { displayUrl } from "../http/url.ts";
import type { Endpoints } from "./endpoints.ts";
import { errorFromGraphql, errorFromReply } from "./errors.ts";
import type { RestMethods } from "./rest-methods.ts";

export interface GitHubOptions {
  http: HttpClient;
  endpoints: Endpoints;
  token?: string;
  now?: () => number;
}

/**
 * Every call rejects with a `BumplineError`: a `GitHubError` when GitHub refused it. A 304 resolves, with no data.
 * With `mediaType: { format: "raw" }` the data is a `Buffer`.
 */
export interface GitHubClient extends Pick<Octokit, "request" | "paginate"> {
  rest: RestMethods;
  endpoints: Endpoints;
  /** Gives the reply's `data`, whose shape the caller checks. */
  graphql(query: string, variables?: Record<string, unknown>): Promise<unknown>;
}

/** Octokit builds the requests and the `HttpClient` sends them, so proxies, guards and limits apply to all. */
export function createGitHubClient({ http, endpoints, token, now = Date.now }: GitHubOptions): GitHubClient {
  const octokit = new Octokit({ baseUrl: endpoints.apiUrl, userAgent: "bumpline" });
  const origins = new Set([endpoints.apiUrl, endpoints.graphqlUrl].map((url) => new URL(url).origin));

  async function send(method: string, url: string, given: Record<string, unknown>, body: unknown) {
    const headers = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, String(value)]));
    // A `Link` header can point anywhere.
    if (token && origins.has(new URL(url).origin)) headers.authorization = `Bearer ${token}`;
    const payload = body === undefined || typeof body === "string" ? body : JSON.stringify(body);
    const reply = await http({ method, url, headers, body: payload });
    if (reply.status >= 300 && reply.status !== 304) throw errorFromReply(reply, now());
    return reply;
  }

  octokit.hook.wrap("request", async (_withFetch, options) => {
    const { method, url, headers, body } = octokit.request.endpoint.parse(options);
    const reply = await send(method, url, headers, body);
    const isRaw = /[.+]raw\b/.test(headers.accept ?? "");
    const isEmpty = reply.status === 204 || reply.status === 304 || method === "HEAD";
    const data = isEmpty ? undefined : isRaw ? reply.body : jsonOf(reply);
    return { url: reply.url, status: reply.status, headers: reply.headers, data };
  });

  async function graphql(query: string, variables: Record<string, unknown> = {}): Promise<unknown> {
    const reply = await send(
      "POST",
      endpoints.graphqlUrl,
      { "content-type": "application/json" },
      { query, variables },
    );
    const { data, errors } = (jsonOf(reply) ?? {}) as { data?: unknown; errors?: unknown };
    if (Array.isArray(errors) && errors.length > 0) throw errorFromGraphql(errors, reply, now());
    if (!data) throw new BumplineError("bad-reply", `${displayUrl(reply.url)} answered with no data`);
    return data;
  }

  return { endpoints, rest: octokit.rest, request: octokit.request, paginate: octokit.paginate, graphql };
}

function jsonOf(reply: HttpResponse): unknown {
  try {
    return JSON.parse(reply.body.toString());
  } catch (error) {
    throw new BumplineError("bad-reply", `${displayUrl(reply.url)} did not answer with JSON`, { cause: error });
  }
}
