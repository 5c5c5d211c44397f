import { TrieRouter } from "hono/router/trie-router";
import { unescaped } from "../../core/clients/http/url.ts";
import { errorReply } from "./problem.ts";
import type { Call, Reply, Route } from "./reply.ts";

/** Answers with the public routes alone, through Hono's router but without `Request` and `Response`. */
export function directly(routes: Route[]): (call: Omit<Call, "params">) => Promise<Reply | undefined> {
  const router = new TrieRouter<Route>();
  for (const route of routes) router.add("ALL", route.path, route);
  return async (call) => {
    const [route, found = {}] = router.match(call.method, call.target.replace(/\?.*/s, ""))[0][0] ?? [];
    const params = () => Object.fromEntries(Object.entries(found).map(([name, text]) => [name, unescaped(`${text}`)]));
    try {
      const reply = await route?.answer({ ...call, params });
      return reply && call.method === "HEAD" ? { ...reply, body: null } : reply;
    } catch (error) {
      return errorReply(error);
    }
  };
}
