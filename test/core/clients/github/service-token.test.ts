import { generateKeyPairSync } from "node:crypto";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { serviceTokenOf } from "../../../../core/clients/github/service-token.ts";
import { createHttpClient } from "../../../../core/clients/http/client.ts";
import { startServer } from "../../../../functions/local/server.ts";
import { startGitHub } from "../../../stand-ins/github/index.ts";
import { addApp, addReleases } from "../../../stand-ins/github/reads.ts";
import { tempFolder } from "../../../support/folders.ts";

const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const pem = privateKey.export({ type: "pkcs1", format: "pem" });
const APP = { UPDATECLI_GITHUB_APP_CLIENT_ID: "client", UPDATECLI_GITHUB_APP_INSTALLATION_ID: "7" };

let github;
beforeAll(async () => {
  github = await startGitHub();
  addApp(github, { clientId: "client", installationId: 7, publicKey });
});
afterAll(() => github.close());

function open(variables) {
  const env = { ...github.env, GITHUB_TOKEN: "fallback", ...variables };
  const service = { errors: [], time: Date.now() };
  const onError = (error) => service.errors.push(error.message);
  return Object.assign(service, {
    token: serviceTokenOf({ env, http: createHttpClient({ env }), onError, now: () => service.time }),
  });
}

it("logs in once for all callers, and keeps a token that cannot be renewed until it nears its end", async () => {
  const service = open({ ...APP, UPDATECLI_GITHUB_APP_PRIVATE_KEY: pem });
  const [first, second] = await Promise.all([service.token(), service.token()]);
  expect([first, second]).toEqual([expect.stringContaining("installation-token"), first]);

  // The stand-in refuses a login that is dated in the future.
  service.time += 31 * 60_000;
  expect([await service.token(), await service.token()]).toEqual([first, first]);
  expect(service.errors).toEqual([expect.stringContaining("the GitHub App cannot log in")]);
  service.time += 25 * 60_000;
  expect(await service.token()).toBe("fallback");

  github.intercept = () => ({ status: 201, json: { token: "renewed" } });
  onTestFinished(() => {
    github.intercept = undefined;
  });
  service.time += 61_000;
  expect(await service.token()).toBe("renewed");
});

it.each([
  [{}, []],
  [APP, [/no private key/]],
  [{ UPDATECLI_GITHUB_APP_CLIENT_ID: "client" }, [/both a client ID and an installation ID/]],
  [{ ...APP, UPDATECLI_GITHUB_APP_PRIVATE_KEY: "not a key" }, [/not an RSA key/]],
  [{ ...APP, UPDATECLI_GITHUB_APP_PRIVATE_KEY_PATH: "absent.pem" }, [/absent\.pem cannot be read/]],
])("uses the token in place of the App %j", async (variables, errors) => {
  const service = open(variables);
  expect(await service.token()).toBe("fallback");
  expect(service.errors).toEqual(errors.map((pattern) => expect.stringMatching(pattern)));
});

it("serves the local service's look-ups, and reveals no private repository", async () => {
  for (const [name, options] of [
    ["open", {}],
    ["closed", { private: true }],
  ]) {
    addReleases(github.addRepository(`acme/${name}`, { files: { README: "" }, ...options }), ["v1.0.0"]);
  }
  const key = join(tempFolder({ "app.pem": pem }), "app.pem");
  const env = { ...github.env, ...APP, UPDATECLI_GITHUB_APP_PRIVATE_KEY_PATH: key, BUMPLINE_DATA: tempFolder() };
  const server = await startServer({ port: "0" }, env);
  onTestFinished(() => server.close());
  const ask = (name) => fetch(`${server.url}/v1/latest/acme/${name}?releases-only=true`);

  expect(await (await ask("open")).json()).toMatchObject({ tag: "v1.0.0" });
  const { headers } = github.requests.findLast(({ path }) => path.endsWith("/open/releases"));
  expect(headers.authorization).toContain("installation-token");
  expect((await ask("closed")).status).toBe(404);
});
