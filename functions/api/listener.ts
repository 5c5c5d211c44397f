import type { RequestListener } from "node:http";
import { LRUCache } from "lru-cache";
import { perObject } from "../../core/lookup/memo.ts";
import { routeFinder } from "./direct.ts";
import { logFault } from "./problem.ts";
import type { Reply, Route } from "./reply.ts";
import { REMEMBERED } from "./routes/query-string.ts";

/** A warm route gives the very same `Reply` again, so it is laid out for Node only once. */
const laidOut = perObject(({ headers, body }: Reply) => {
  // One character for each byte of UTF-8: Node then copies the body, with the headers, instead of encoding it again.
  const bytes = Buffer.from(body ?? "").toString("latin1");
  const length = body === null ? [] : ["content-length", String(bytes.length)];
  return { headers: [...Object.entries(headers).flat(), ...length], bytes };
});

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
      .then((reply) => {
        const { headers, bytes } = laidOut(reply);
        response.writeHead(reply.status, headers).end(bytes, "latin1");
      })
      .catch((error) => {
        logFault(error);
        response.destroy();
      });
  };
}
