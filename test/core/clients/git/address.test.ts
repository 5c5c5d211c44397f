import { expect, it, onTestFinished } from "vitest";
import { remoteOptions } from "../../../../core/clients/git/address.ts";
import { gitText } from "../../../../core/clients/git/command.ts";
import { serve } from "../../../stand-ins/serve.ts";
import { cleanEnv } from "../../../support/processes.ts";

const allowing = { checkUrl() {}, checkAddress() {} };

it("pins git to the addresses that the guard has seen, and stops at one that it refuses", async () => {
  const address = { url: "https://localhost/a/b.git" };
  const seen = [];
  const { settings } = await remoteOptions(address, { ...allowing, checkAddress: (_host, found) => seen.push(found) });
  expect(seen.length).toBeGreaterThan(0);
  expect(new Map(settings).get("http.curloptResolve").replace(/[[\]]/g, "")).toBe(`localhost:443:${seen}`);

  const checkAddress = () => {
    throw new Error("refused");
  };
  await expect(remoteOptions(address, { ...allowing, checkAddress })).rejects.toThrow("refused");
});

it("lets git follow a redirect only when there is no guard", async () => {
  const elsewhere = await serve(() => undefined);
  const first = await serve(({ path, query }) => ({
    status: 302,
    headers: { location: `${elsewhere.url}${path}?${query}` },
  }));
  onTestFinished(() => Promise.all([first.close(), elsewhere.close()]));
  const url = `${first.url}/a/b.git`;
  const list = async (guard) =>
    gitText({ processEnv: cleanEnv(), guard }, ["ls-remote", url], await remoteOptions({ url }, guard));

  await expect(list(allowing)).rejects.toThrow("302");
  expect(elsewhere.requests).toEqual([]);
  await expect(list(undefined)).rejects.toThrow("not found");
  expect(elsewhere.requests).toHaveLength(1);
});
