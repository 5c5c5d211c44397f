import type { RequestListener } from "node:http";
import { LRUCache } from "lru-cache";
import { perObject } from "../../core/lookup/memo.ts";
import { routeFinder } from "./direct.ts";
import { logFault } from "./problem.ts";
import type { Reply, Route } from "./reply.ts";
import { REMEMBERED } from "./routes/query-string.ts";

/** A warm route gives the very same `Reply` again, so its headers are laid out for Node only once. */
const headersOf = perObject(({ headers, body }: Reply) => [
  ...Object.entries(headers).flat(),
  ...(body === null ? [] : ["content-length", String(Buffer.byteLength(body))]),
]);

/** Answers the public routes straight on Node's server, as the Lambda handler does, and leaves the rest to `app`. */
export function publicRoutesFirst(routes: Route[], app: RequestListener): RequestListener {
  const find = routeFinder(routes);
  const found = new LRUCache<string, NonNullable<ReturnType<typeof find>>>({ max: REMEMBERED });
  return (request, response) => {
    const { method = "GET", url: target = "/", headers } = request;
    let answer = found.get(target);
    if (!answer) {
      answer = find(target);
      if (!answer) return app(request, response);
      found.set(target, answer);
    }
    answer({ method, target, header: (name) => headers[name]?.toString() })
      .then((reply) => response.writeHead(reply.status, headersOf(reply)).end(reply.body ?? undefined))
      .catch((error) => {
        logFault(error);
        response.destroy();
      });
  };
}
