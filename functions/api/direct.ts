import { TrieRouter } from "hono/router/trie-router";
import { unescaped } from "../../core/clients/http/url.ts";
import { errorReply } from "./problem.ts";
import type { Call, Reply, Route } from "./reply.ts";

type Request = Omit<Call, "params">;

/** Finds what answers a path and query, through Hono's router but without `Request` and `Response`. */
export function routeFinder(routes: Route[]): (target: string) => ((request: Request) => Promise<Reply>) | undefined {
  const router = new TrieRouter<Route>();
  for (const route of routes) router.add("GET", route.path, route);
  return (target) => {
    // Each route sees every method, and refuses those that it does not take.
    const [route, found = {}] = router.match("GET", target.replace(/\?.*/s, ""))[0][0] ?? [];
    if (!route) return undefined;
    const params = () => Object.fromEntries(Object.entries(found).map(([name, text]) => [name, unescaped(`${text}`)]));
    return async ({ method, header }) => {
      try {
        return await route.answer({ method, target, header, params });
      } catch (error) {
        return errorReply(error);
      }
    };
  };
}

/** Answers with the public routes alone. */
export function directly(routes: Route[]): (request: Request) => Promise<Reply | undefined> {
  const find = routeFinder(routes);
  return async (request) => {
    const reply = await find(request.target)?.(request);
    return reply && request.method === "HEAD" ? { ...reply, body: null } : reply;
  };
}
