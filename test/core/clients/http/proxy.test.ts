import { once } from "node:events";
import { createServer } from "node:net";
import { describe, expect, it, onTestFinished } from "vitest";
import { gitOnRemote, proxyVariables } from "../../../../core/clients/git/remote.ts";
import { createHttpClient } from "../../../../core/clients/http/client.ts";
import { createAddressGuard } from "../../../../core/clients/http/guard.ts";
import { routeTo } from "../../../../core/clients/http/proxy.ts";
import { withRetries } from "../../../../core/clients/http/retry.ts";
import { basicAuth } from "../../../../core/clients/http/url.ts";
import { cleanEnv } from "../../../support/processes.ts";

// These ask the rules alone, and open no connection.
describe("the route", () => {
  it.each([
    ["https://a.example", "", true],
    ["http://a.example", "", false],
    ["https://127.0.0.1", "", false],
    ["https://a.example", "other, .example", false],
    ["https://a.example", "*.EXAMPLE", false],
    ["https://example", ".example", true],
    ["https://bad-example", "example", true],
    ["https://a.example", "a.example:8443", true],
    ["https://a.example", "a.example:443", false],
    ["https://a.example", "*", false],
    ["https://10.200.3.4:8443", "x,10.0.0.0/8", false],
    ["https://10.200.3.4", "10.200.9.9/16", false],
    ["https://11.0.0.1", "10.0.0.0/8", true],
    ["https://a.example", "0.0.0.0/0", true],
    ["https://10.0.0.1", "10.0.0.0/33,10.0/8,::/129", true],
    ["https://10.0.0.1", "10.0.0.1:444", true],
    ["https://[fd00::5]", "fd00::/8", false],
    ["https://[fd00::5]", "FD00:0::5", false],
    ["https://[fd00::5]", "[fd00::5]:443", false],
    ["https://[fd00::5]", "[fd00::5]:444,10.0.0.0/8", true],
  ])("to %s with NO_PROXY=%s has a proxy: %s", (address, NO_PROXY, isProxied) => {
    const [url, env] = [new URL(address), { HTTPS_PROXY: "proxy:1", NO_PROXY }];
    const route = routeTo(url, env);
    expect(route.proxy?.url.href).toBe(isProxied ? "http://proxy:1/" : undefined);
    expect(proxyVariables(url, env, route).https_proxy || undefined).toBe(route.proxy?.url.href);
  });

  it.each(["http://me:pass/word@proxy:1", "http://me:12#word@proxy:1", "http://"])("refuses the proxy %s", (value) => {
    expect(() => routeTo(new URL("https://a.example"), { https_proxy: value })).toThrow(
      /^https_proxy is not(?!.*:(pass\/|12))/,
    );
  });

  it.each([
    ["http://me:p%40ss@proxy:80", "http://me:p%40ss@proxy:80/"],
    ["proxy", "http://proxy:80/"],
    ["https://proxy:443", "https://proxy/"],
  ])("gives git the port of %s", (HTTPS_PROXY, expected) => {
    const [url, env] = [new URL("https://a.example"), { HTTPS_PROXY }];
    expect(proxyVariables(url, env, routeTo(url, env)).https_proxy).toBe(expected);
  });

  it("has no proxy under a guard, until the operator opts in", () => {
    const routeWith = (env) =>
      routeTo(new URL("https://a.example"), { HTTPS_PROXY: "proxy:1" }, createAddressGuard(env));
    expect(routeWith({})).toEqual({ advice: expect.stringContaining("BUMPLINE_HOSTED_PROXY=true") });
    expect(routeWith({ BUMPLINE_HOSTED_PROXY: "true" }).proxy.url.host).toBe("proxy:1");
    expect(() => routeWith({ BUMPLINE_HOSTED_PROXY: "http://proxy:1" })).toThrow("must be true or false");
  });
});

/** A proxy that gives every request the same answer, or none, and passes nothing on. */
async function proxyAnswering(head) {
  const [requests, sockets] = [[], []];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    socket.once("data", (data) => {
      requests.push(`${data}`);
      if (head) socket.end(`HTTP/1.1 ${head}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n`);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const host = `127.0.0.1:${server.address().port}`;
  const url = `http://me:hunter%402@${host}`;
  return { host, requests, sockets, env: { HTTPS_PROXY: url, HTTP_PROXY: url } };
}

describe("a proxy's failure", () => {
  it.each([
    ["https", "407 Proxy Authentication Required", "refused the user name or password", 1],
    ["https", "401 Unauthorized", "refused the user name or password", 1],
    ["https", "403 Forbidden", "refused to connect to a.test", 1],
    ["https", "404 Not Found", "refused to connect to a.test", 1],
    ["https", "502 Bad Gateway", "cannot reach a.test", 4],
    ["http", "407 Proxy Authentication Required", "refused the user name or password", 1],
  ])("over %s with %s names the proxy, for requests and for git", async (scheme, head, words, tries) => {
    const { host, env, requests } = await proxyAnswering(head);
    const url = `${scheme}://a.test/a.git`;
    const http = withRetries(createHttpClient({ env }), { now: Date.now, sleep: async () => {} });
    const errors = [await http({ url, headers: { authorization: "Bearer own" } }).catch((error) => error)];
    expect(requests).toHaveLength(tries);
    expect(requests[0]).toContain(`proxy-authorization: ${basicAuth("me", "hunter@2")}`);
    expect(requests[0].includes("Bearer own")).toBe(scheme === "http");
    errors.push(await gitOnRemote({ processEnv: cleanEnv(env) }, { url }, ["ls-remote", url]).catch((error) => error));
    for (const { fault, message } of errors) {
      expect([fault, message]).toEqual(["unavailable", expect.stringMatching(`^the proxy ${host} .*${words}`)]);
      expect(message).not.toContain("hunter");
    }
  });

  it.each([
    ["https", "Negotiate, NTLM", "asks for Negotiate authentication"],
    ["http", "NTLM", "asks for NTLM authentication"],
    ["https", 'NTLM, BASIC realm="corp"', "refused the user name or password"],
  ])("over %s with an offer of %s blames the password only if that could work", async (scheme, offer, words) => {
    const { env } = await proxyAnswering(`407 Proxy Authentication Required\r\nProxy-Authenticate: ${offer}`);
    await expect(createHttpClient({ env })({ url: `${scheme}://a.test/` })).rejects.toThrow(words);
  });

  it("to answer at all ends at the request's time limit, and closes the connection", async () => {
    const { host, env, sockets } = await proxyAnswering(undefined);
    const stop = new AbortController();
    const reply = createHttpClient({ env })({ url: "https://a.test/", signal: stop.signal });
    await expect.poll(() => sockets.length, { timeout: 30_000 }).toBe(1);
    const closed = once(sockets[0], "close");
    stop.abort();
    await expect(reply).rejects.toThrow(`did not answer in time through the proxy ${host}`);
    await closed;
  });
});
