import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, it } from "vitest";
import { invalid } from "../../../../core/base/errors.ts";
import { createHttpClient } from "../../../../core/clients/http/client.ts";
import { withGetCache, withRetries } from "../../../../core/clients/http/retry.ts";
import { expectOk, retryAfter } from "../../../../core/clients/http/status.ts";
import { basicAuth, displayUrl } from "../../../../core/clients/http/url.ts";
import { serve } from "../../../stand-ins/serve.ts";

const servers = [];
afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));

/** Gives the replies in turn, and the last one from then on. */
async function answering(...replies) {
  const server = await serve(() => (replies.length > 1 ? replies.shift() : replies[0]));
  servers.push(server);
  return server;
}

const http = createHttpClient();
const gzipped = (body) => ({ body, headers: { "content-encoding": "gzip" } });
const redirect = (status, location) => ({ status, headers: { location } });

describe("the client", () => {
  it("resolves for every status, with the body unpacked", async () => {
    const { url } = await answering({ ...gzipped(gzipSync("hello")), status: 418 });
    const reply = await http({ url });
    expect([reply.status, reply.body.toString()]).toEqual([418, "hello"]);
    expect(() => expectOk(reply)).toThrow("answered HTTP 418");
  });

  it.each([
    ["breaks off", { body: "0123456789", cutAfter: 4 }, "unavailable"],
    ["is dropped", { drop: true }, "unavailable"],
    ["never comes", { hang: true }, "timeout"],
    ["is too long", { body: "x".repeat(101) }, "invalid"],
    ["unpacks to too much", gzipped(gzipSync("x".repeat(5000))), "invalid"],
    ["is half a gzip stream", gzipped(gzipSync("hello").subarray(0, 15)), "bad-reply"],
    ["redirects for ever", redirect(302, "/"), "bad-reply"],
  ])("fails when the reply %s, and shows no secret", async (_what, reply, fault) => {
    const url = `${(await answering(reply)).url.replace("//", "//me:hunter2@")}/?key=hunter2`;
    const error = await http({ url, maxBytes: 100, timeoutMs: reply.hang ? 30 : undefined }).catch((error) => error);
    expect(error.fault).toBe(fault);
    expect(error.message).not.toContain("hunter2");
  });

  it("keeps credentials and the body within the origin, and drops credentials beyond it", async () => {
    const other = await answering({});
    const home = await answering(redirect(301, "/moved"), redirect(303, `${other.url}/away`));
    const url = home.url.replace("//", "//me:p%40ss@");
    const reply = await http({ url, method: "POST", body: "data", headers: { "X-Api-Key": "key" } });
    const seen = ({ method, headers, body }) => [method, headers.authorization, headers["x-api-key"], `${body}`];
    expect(seen(home.requests[1])).toEqual(["POST", basicAuth("me", "p@ss"), "key", "data"]);
    expect(seen(other.requests[0])).toEqual(["GET", undefined, undefined, ""]);
    expect(reply.url).toBe(`${other.url}/away`);
  });

  it("asks the guard about each hop and each address before connecting", async () => {
    const other = await answering({});
    const home = await answering(redirect(302, other.url));
    const guard = {
      checkUrl(url) {
        if (url.origin === other.url) throw invalid("refused by URL");
      },
      checkAddress() {
        throw invalid("refused by address");
      },
    };
    const guarded = createHttpClient({ guard });
    await expect(guarded({ url: home.url })).rejects.toThrow("refused by URL");
    await expect(guarded({ url: other.url.replace("127.0.0.1", "localhost") })).rejects.toThrow("refused by address");
    expect(other.requests).toEqual([]);
  });

  it("refuses a line break in a header, and a URL that is not http", async () => {
    const { url } = await answering({});
    await expect(http({ url, headers: { a: "b\r\nc: d" } })).rejects.toMatchObject({ fault: "invalid" });
    await expect(http({ url: "ftp://127.0.0.1/" })).rejects.toThrow("not an http or https URL");
  });

  it("sends a read again when a kept connection turns out to be closed, but not a write", async () => {
    const { url } = await answering({}, { drop: true }, {}, { drop: true }, {});
    await http({ url });
    expect((await http({ url })).status).toBe(200);
    await expect(http({ url, method: "POST" })).rejects.toMatchObject({ fault: "unavailable" });
  });
});

describe("retries", () => {
  async function attempt(replies, method) {
    const waits = [];
    const retrying = withRetries(createHttpClient(), { now: () => 0, sleep: async (ms) => waits.push(ms) });
    return [(await retrying({ url: (await answering(...replies)).url, method })).status, waits];
  }
  const limited = (seconds) => ({ status: 429, headers: { "retry-after": seconds } });

  it.each([
    [[{ drop: true }, { status: 503 }, {}], "GET", [200, [250, 750]]],
    [[{ status: 502 }], "GET", [502, [250, 750, 2000]]],
    [[limited(2), {}], "GET", [200, [2000]]],
    [[limited(600), {}], "GET", [429, []]],
    [[{ status: 404 }, {}], "GET", [404, []]],
    [[{ status: 503 }, {}], "POST", [503, []]],
  ])("after %j to a %s give %j", async (replies, method, expected) => {
    expect(await attempt(replies, method)).toEqual(expected);
  });
});

it("the cache keeps successful GETs, apart for each set of headers", async () => {
  const server = await answering({ status: 500 }, {});
  const remembering = withGetCache(http);
  const requests = [{}, {}, {}, { headers: { authorization: "other" } }, { method: "POST" }, { method: "POST" }];
  const counts = [];
  for (const request of requests) {
    await remembering({ url: server.url, ...request });
    counts.push(server.requests.length);
  }
  expect(counts).toEqual([1, 2, 2, 3, 4, 5]);
});

it("retry-after holds seconds or a date", () => {
  const at = (header) => retryAfter({ "retry-after": header }, 1000);
  expect([at("2"), at("Thu, 01 Jan 1970 00:00:09 GMT"), at("soon")]).toEqual([3000, 9000, undefined]);
});

it("a URL is shown without its credentials and query", () => {
  expect(displayUrl("https://me:p@ss@a.example/b@c?key=1")).toBe("https://a.example/b@c");
});
