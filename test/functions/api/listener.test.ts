import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { cacheable } from "../../../functions/api/caching.ts";
import { publicRoutesFirst } from "../../../functions/api/listener.ts";

test("a reply keeps its bytes each time, has no body for HEAD or a 304, and other paths go to the app", async () => {
  const body = "v1.0-é-版本-🚀";
  const reply = cacheable({ type: "text/plain; charset=utf-8", body, seconds: 60 });
  const routes = [{ path: "/tag", answer: (call) => reply(call, false) }];
  const server = createServer(publicRoutesFirst(routes, (_request, response) => response.end("app")));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  async function ask(path, options) {
    const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, options);
    return [response.status, response.headers.get("content-length"), await response.text()];
  }

  const length = String(Buffer.byteLength(body));
  for (const _time of [1, 2]) expect(await ask("/tag")).toEqual([200, length, body]);
  expect(await ask("/tag", { method: "HEAD" })).toEqual([200, length, ""]);
  expect(await ask("/tag", { headers: { "if-none-match": "*" } })).toEqual([304, null, ""]);
  expect(await ask("/other")).toEqual([200, "3", "app"]);
});
