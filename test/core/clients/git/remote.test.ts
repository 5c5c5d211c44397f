import { expect, it, onTestFinished } from "vitest";
import { gitOnRemote, guardSettings } from "../../../../core/clients/git/remote.ts";
import { basicAuth } from "../../../../core/clients/http/url.ts";
import { startGitHub } from "../../../stand-ins/github/index.ts";
import { serve } from "../../../stand-ins/serve.ts";
import { cleanEnv } from "../../../support/processes.ts";

const allowing = { checkUrl() {}, checkAddress() {} };

it("pins git to the addresses that the guard has seen, and stops at one that it refuses", async () => {
  const address = new URL("https://localhost/a/b.git");
  const seen = [];
  const settings = await guardSettings(address, { ...allowing, checkAddress: (_host, found) => seen.push(found) });
  expect(seen.length).toBeGreaterThan(0);
  expect(new Map(settings).get("http.curloptResolve").replace(/[[\]]/g, "")).toBe(`localhost:443:${seen}`);

  const checkAddress = () => {
    throw new Error("refused");
  };
  await expect(guardSettings(address, { ...allowing, checkAddress })).rejects.toThrow("refused");
});

it("lets git follow a redirect only when there is no guard", async () => {
  const elsewhere = await serve(() => undefined);
  const first = await serve(({ path, query }) => ({
    status: 302,
    headers: { location: `${elsewhere.url}${path}?${query}` },
  }));
  onTestFinished(() => Promise.all([first.close(), elsewhere.close()]));
  const url = `${first.url}/a/b.git`;
  const list = async (guard) => gitOnRemote({ processEnv: cleanEnv(), guard }, { url }, ["ls-remote", url]);

  await expect(list(allowing)).rejects.toThrow(/302; .*give the final URL/);
  expect(elsewhere.requests).toEqual([]);
  await expect(list(undefined)).rejects.toThrow("not found");
  expect(elsewhere.requests).toHaveLength(1);
});

it("sends credentials with the first request, and not to wherever a redirect leads", async () => {
  const github = await startGitHub();
  github.addRepository("acme/tool", { files: { README: "" } });
  const moved = await serve(({ path, query }) => ({
    status: 301,
    headers: { location: `${github.url}${path}?${query}` },
  }));
  onTestFinished(() => Promise.all([github.close(), moved.close()]));
  const login = { username: "bot", password: github.addToken("token-1234") };
  const loginsAtGitHub = async (server) => {
    const url = `${server.url}/acme/tool.git`;
    expect(await gitOnRemote({ processEnv: cleanEnv() }, { url, ...login }, ["ls-remote", url])).toContain("main");
    return new Set(github.requests.splice(0).map(({ headers }) => headers.authorization));
  };

  // GitHub turns some anonymous fetches away with no 401: https://github.com/cli/cli/issues/14329
  expect(await loginsAtGitHub(github)).toEqual(new Set([basicAuth("bot", "token-1234")]));
  expect(await loginsAtGitHub(moved)).toEqual(new Set([undefined]));
  github.intercept = () => ({ status: 401, headers: { "www-authenticate": "Basic" } });
  await expect(loginsAtGitHub(moved)).rejects.toMatchObject({ fault: "denied" });
  expect(github.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});
