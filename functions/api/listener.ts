import type { RequestListener, ServerResponse } from "node:http";
import { LRUCache } from "lru-cache";
import { perObject } from "../../core/lookup/memo.ts";
import { routeFinder } from "./direct.ts";
import { logFault } from "./problem.ts";
import type { Reply, Route } from "./reply.ts";
import { REMEMBERED } from "./routes/query-string.ts";

const MAX_REUSE_MS = 1000;

export interface ListenerOptions {
  routes: Route[];
  /** Answers every other path. */
  app: RequestListener;
  /** The cache that the routes read. */
  cache: { readonly revision: number };
  ttlSeconds: number;
}

interface Address {
  answer: NonNullable<ReturnType<ReturnType<typeof routeFinder>>>;
  last?: { reply: Reply; revision: number; at: number };
}

/** A warm route gives the very same `Reply` again, so it is laid out for Node only once. */
const laidOut = perObject(({ headers, body }: Reply) => {
  // One character for each byte of UTF-8: Node then copies the body, with the headers, instead of encoding it again.
  const bytes = Buffer.from(body ?? "").toString("latin1");
  const length = body === null ? [] : ["content-length", String(bytes.length)];
  return { headers: [...Object.entries(headers).flat(), ...length], bytes };
});

function send(response: ServerResponse, reply: Reply): void {
  const { headers, bytes } = laidOut(reply);
  response.writeHead(reply.status, headers).end(bytes, "latin1");
}

/**
 * Answers the public routes straight on Node's server, as the Lambda handler does. One machine has no CDN in front, so
 * an anonymous reply is reused for a moment: while the cache is unchanged, and for at most 1% of a list's lifetime.
 */
export function publicRoutesFirst({ routes, app, cache, ttlSeconds }: ListenerOptions): RequestListener {
  const find = routeFinder(routes);
  const addresses = new LRUCache<string, Address>({ max: REMEMBERED });
  const reuseMs = Math.min(MAX_REUSE_MS, (ttlSeconds * 1000) / 100);

  function addressOf(target: string): Address | undefined {
    const known = addresses.get(target);
    if (known) return known;
    const answer = find(target);
    const address = answer && { answer };
    if (address) addresses.set(target, address);
    return address;
  }

  return (request, response) => {
    const { method = "GET", url: target = "/", headers } = request;
    const address = addressOf(target);
    if (!address) return app(request, response);
    const isShared = method === "GET" && !headers.authorization && !headers["if-none-match"];
    const [{ last }, { revision }, at] = [address, cache, performance.now()];
    if (isShared && last?.revision === revision && at - last.at < reuseMs) return send(response, last.reply);
    address
      .answer({ method, target, header: (name) => headers[name]?.toString() })
      .then((reply) => {
        send(response, reply);
        if (isShared && reply.status === 200) address.last = { reply, revision, at };
      })
      .catch((error) => {
        logFault(error);
        response.destroy();
      });
  };
}
