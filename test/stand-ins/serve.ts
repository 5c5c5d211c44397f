import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

/**
 * A loopback server. `handle` gets `{ method, path, query, headers, body, origin }` and returns
 * `{ status, headers, body }` or `{ status, headers, json }`. A reply may add `cutAfter` (bytes sent before the
 * connection breaks), or be `{ drop: true }` or `{ hang: true }`.
 */
export async function serve(handle, { latencyMs = 0 } = {}) {
  const server = createServer(async (incoming, outgoing) => {
    try {
      const chunks = [];
      for await (const chunk of incoming) chunks.push(chunk);
      const { pathname: path, searchParams: query } = new URL(incoming.url, standIn.url);
      const { method, headers } = incoming;
      const request = { method, path, query, headers, body: Buffer.concat(chunks), origin: standIn.url };
      standIn.requests.push(request);
      if (standIn.latencyMs) await sleep(standIn.latencyMs);
      const pass = async () => (await handle(request)) ?? { status: 404, json: { message: "Not Found" } };
      const reply = (await standIn.intercept?.(request, pass)) ?? (await pass());
      request.status = reply.status ?? 200;
      send(outgoing, reply);
    } catch (error) {
      standIn.errors.push(error);
      send(outgoing, { status: 500, json: { message: `stand-in failed: ${error.stack}` } });
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const standIn = {
    url: `http://127.0.0.1:${server.address().port}`,
    latencyMs,
    requests: [],
    errors: [],
    /** Set to `(request, pass) => reply | undefined` to inject faults; `pass()` gives the normal reply. */
    intercept: undefined,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
  return standIn;
}

function send(outgoing, reply) {
  if (reply.hang) return;
  if (reply.drop) return outgoing.destroy();
  const isJson = reply.json !== undefined;
  const body = Buffer.from(isJson ? JSON.stringify(reply.json) : (reply.body ?? ""));
  outgoing.writeHead(reply.status ?? 200, {
    ...(isJson && { "content-type": "application/json; charset=utf-8" }),
    "content-length": body.length,
    ...reply.headers,
  });
  if (reply.cutAfter === undefined) outgoing.end(body);
  else outgoing.write(body.subarray(0, reply.cutAfter), () => outgoing.destroy());
}
