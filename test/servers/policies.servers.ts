/** Compose files that pull policies from a real registry. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tempFolder } from "../support/folders.ts";
import { bumpPolicy, pushPolicy } from "../support/policies.ts";
import { bumpline } from "../support/processes.ts";
import { createAuthority, forFile, LOGIN, startImageRegistry, startProxy } from "./start/index.ts";
import { NO_DNS } from "./support.ts";

const authority = createAuthority();
const secure = await forFile(startImageRegistry({ authority, auth: "basic" }));
const open = await forFile(startImageRegistry({ auth: "token" }));
const proxy = await forFile(startProxy());
const { digest } = await pushPolicy(secure, "policies/bump", "1.0.0", bumpPolicy("1.0.0"));
await pushPolicy(secure, "policies/bump", "1.1.0", bumpPolicy("2.0.0"));
await pushPolicy(open, "policies/bump", "1.0.0", bumpPolicy("3.0.0"));
await pushPolicy(open, "policies/escape", "1.0.0", { "../a.yaml": "name: a" });
await open.pushImage("images/app", "1.0.0");

async function apply(policy, { login = LOGIN, args = [], proxyEnv = {} } = {}) {
  const cwd = tempFolder({
    "updatecli-compose.yaml": `policies:\n  - policy: ${policy}\n`,
    "docker/config.json": JSON.stringify({ auths: { [policy.split("/")[0]]: login } }),
    "app.yaml": "version: 0.1.0\n",
  });
  const env = { ...proxyEnv, DOCKER_CONFIG: "docker", SSL_CERT_FILE: authority.file };
  const { code, stderr } = await bumpline(["compose", "apply", ...args], { cwd, env });
  return { code, stderr, version: readFileSync(join(cwd, "app.yaml"), "utf8").slice(9, 14) };
}

it("pulls with TLS and Docker's login, by tag, by digest and at the highest version", async () => {
  const name = `${secure.host}/policies/bump`;
  expect(await apply(`${name}:1.0.0`)).toEqual({ code: 0, stderr: "", version: "1.0.0" });
  expect(await apply(`${name}:1.1.0@${digest}`)).toMatchObject({ version: "1.0.0" });
  expect(await apply(name)).toMatchObject({ version: "2.0.0" });
});

it("pulls through the proxy", async () => {
  const proxyEnv = { ...NO_DNS, ...proxy.env };
  const outcome = await apply(`registry.corp.test:${secure.port}/policies/bump`, { proxyEnv });
  expect(outcome).toEqual({ code: 0, stderr: "", version: "2.0.0" });
});

it("pulls over plain HTTP with a token", async () => {
  const outcome = await apply(`${open.host}/policies/bump:1.0.0`, { args: ["--disable-tls"] });
  expect(outcome).toEqual({ code: 0, stderr: "", version: "3.0.0" });
});

it.each([
  [`${secure.host}/policies/bump:1.0.0`, "credentials are wrong"],
  [`${open.host}/policies/bump:9.0.0`, "has no"],
  [`${open.host}/policies/escape:1.0.0`, "leaves the policy's folder"],
  [`${open.host}/images/app:1.0.0`, "not an Updatecli policy"],
])("refuses %s", async (policy, reason) => {
  const outcome = await apply(policy, { login: { ...LOGIN, password: "not the password" } });
  expect(outcome).toEqual({ code: 1, stderr: expect.stringContaining(reason), version: "0.1.0" });
});
