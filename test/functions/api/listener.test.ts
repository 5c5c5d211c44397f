import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { createCachedLists } from "../../../core/catalogs/github/cached-lists.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import { cacheable } from "../../../functions/api/caching.ts";
import { publicRoutesFirst } from "../../../functions/api/listener.ts";
import { publicRoutes } from "../../../functions/api/routes/index.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addTags } from "../../stand-ins/github/reads.ts";

async function listen(options) {
  const app = (_request, response) => response.end("app");
  const server = createServer(publicRoutesFirst({ app, cache: { revision: 0 }, ttlSeconds: 300, ...options }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return (path, options) => fetch(`http://127.0.0.1:${server.address().port}${path}`, options);
}

/** Stops the clock that reuse is timed by. Gives a function that moves it on. */
function stopClock() {
  let now = performance.now();
  const spy = vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => spy.mockRestore());
  return (ms) => {
    now += ms;
  };
}

test("a reply keeps its bytes each time, has no body for HEAD or a 304, and other paths go to the app", async () => {
  const body = "v1.0-é-版本-🚀";
  const reply = cacheable({ type: "text/plain; charset=utf-8", body, seconds: 60 });
  const get = await listen({ routes: [{ path: "/tag", answer: (call) => reply(call, false) }] });
  async function ask(path, options) {
    const response = await get(path, options);
    return [response.status, response.headers.get("content-length"), await response.text()];
  }

  const length = String(Buffer.byteLength(body));
  for (const _time of [1, 2]) expect(await ask("/tag")).toEqual([200, length, body]);
  expect(await ask("/tag", { method: "HEAD" })).toEqual([200, length, ""]);
  expect(await ask("/tag", { headers: { "if-none-match": "*" } })).toEqual([304, null, ""]);
  expect(await ask("/other")).toEqual([200, "3", "app"]);
});

test.each([
  [300, 1000],
  [3600, 1000],
  [1, 10],
])("with a lifetime of %d s, a reply is reused for %d ms", async (ttlSeconds, ms) => {
  const pass = stopClock();
  let calls = 0;
  const answer = () => ({ status: 200, headers: {}, body: String(++calls) });
  const get = await listen({ routes: [{ path: "/count", answer }], ttlSeconds });
  const count = async () => (await get("/count")).text();

  expect(await count()).toBe("1");
  pass(ms - 1);
  expect(await count()).toBe("1");
  pass(2);
  expect(await count()).toBe("2");
});

async function service(env = {}) {
  stopClock();
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const settings = { env: { ...github.env, ...env }, ttlSeconds: Number(env.BUMPLINE_CACHE_TTL ?? 300) };
  const lists = createCachedLists({ http: createHttpClient(), env: settings.env });
  const routes = publicRoutes(async () => ({ lists, ...settings }));
  const get = await listen({ routes, cache: lists.cache, ttlSeconds: settings.ttlSeconds });
  /** Asks three times, so that the last reply is a reused one if any is. */
  const warm = async (path, headers) => {
    const texts = new Set();
    for (const _time of [1, 2, 3]) texts.add(await (await get(path, { headers })).text());
    return [...texts].join(" then ");
  };
  return { github, lists, warm };
}

const LATEST = "/v1/latest/acme/tool?format=text";

test("a reused reply ends as soon as its list is expired", async () => {
  const { github, lists, warm } = await service();
  const tool = github.addRepository("acme/tool");
  addTags(tool, ["v1.0.0"]);
  expect(await warm(LATEST)).toBe("v1.0.0");
  addTags(tool, ["v2.0.0"]);
  await lists.expire({ owner: "acme", repo: "tool" });
  expect(await warm(LATEST)).toBe("v2.0.0");
});

test("with no lifetime, nothing is reused", async () => {
  const { github, warm } = await service({ BUMPLINE_CACHE_TTL: "0" });
  const tool = github.addRepository("acme/tool");
  addTags(tool, ["v1.0.0"]);
  expect(await warm(LATEST)).toBe("v1.0.0");
  addTags(tool, ["v2.0.0"]);
  expect(await warm(LATEST)).toBe("v2.0.0");
});

test("an error badge does not outlast the outage", async () => {
  const { github, warm } = await service();
  addTags(github.addRepository("acme/tool"), ["v1.0.0"]);
  github.intercept = () => ({ status: 500, body: "down" });
  expect(await warm("/badge/acme/tool.json")).not.toContain("v1.0.0");
  github.intercept = undefined;
  expect(JSON.parse(await warm("/badge/acme/tool.json")).message).toBe("v1.0.0");
});

test("what a token sees is never reused for others, nor the other way round", async () => {
  const { github, warm } = await service();
  addTags(github.addRepository("acme/secret", { private: true }), ["v7.7.7"]);
  const owner = { authorization: `Bearer ${github.addToken("owner-token")}` };
  for (const _time of [1, 2]) {
    expect(await warm("/badge/acme/secret.json")).not.toContain("v7.7.7");
    expect(JSON.parse(await warm("/badge/acme/secret.json", owner)).message).toBe("v7.7.7");
  }
});
