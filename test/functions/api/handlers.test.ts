import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { EMBEDDED_TABLE, openEmbeddedStore } from "../../../functions/local/embedded-store.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addTags } from "../../stand-ins/github/reads.ts";
import { startNpm } from "../../stand-ins/npm.ts";
import { serve } from "../../stand-ins/serve.ts";
import { built } from "../../support/built.ts";
import { tempFolder } from "../../support/folders.ts";
import { runProgram } from "../../support/processes.ts";
import { edgeEvent, gatewayEvent } from "./events.ts";

const AWS = {
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
};
const INVOKE = `
  const { handler } = await import("./index.js");
  const replies = [];
  for (const event of JSON.parse(process.argv[1])) replies.push(await handler(event, {}));
  console.log(JSON.stringify(replies));
  process.exit();`;
let github;

beforeAll(async () => {
  github = await startGitHub();
  github.addToken("a-token");
  addTags(github.addRepository("acme/tool"), [
    { name: "v1.0.0+b", date: "2024-02-01" },
    { name: "v2.0.0", date: "2024-01-01" },
  ]);
  addTags(github.addRepository("acme/secret", { private: true }), ["v7.0.0"]);
});
afterAll(() => github.close());

/** A copy outside the project, where no installed package can be found. */
async function deployed(name) {
  const folder = tempFolder();
  cpSync(await built(name), folder, { recursive: true });
  return folder;
}

async function invoke(cwd, events, env) {
  const args = ["--input-type=module", "-e", INVOKE, JSON.stringify(events)];
  const { stdout, stderr } = await runProgram(process.execPath, args, { cwd, env: { ...AWS, ...env } });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test("the Lambda bundle answers API Gateway", async () => {
  const events = [
    gatewayEvent("/v1/latest/acme/%74ool?regex=%5C%2Bb&format=text"),
    gatewayEvent("/v1/latest/acme/secret?format=text", { headers: { authorization: "Bearer a-token" } }),
    gatewayEvent("/badge/acme/tool.svg?logo=git"),
    gatewayEvent("/github/release/acme/tool/all.svg"),
    gatewayEvent("/healthz", { method: "HEAD" }),
    gatewayEvent("/openapi.json"),
    gatewayEvent("/nowhere"),
    { httpMethod: "GET", path: "/v1/latest/acme/tool", headers: { host: "example.org" }, requestContext: {} },
  ];
  expect(await invoke(await deployed("api"), events, { ...github.env, AWS_ENDPOINT_URL: github.url })).toMatchObject([
    { statusCode: 200, body: "v1.0.0+b", isBase64Encoded: false },
    { statusCode: 200, body: "v7.0.0", headers: { "cache-control": "private, max-age=60" } },
    { statusCode: 200, body: expect.stringMatching(/^<svg.*<image.*v2\.0\.0/) },
    { statusCode: 301, headers: { location: "/github/v/release/acme/tool.svg?include_prereleases" } },
    { statusCode: 200, body: "" },
    { statusCode: 200, body: expect.stringContaining('"openapi":"3.1.0"') },
    { statusCode: 404 },
    { statusCode: 200, body: expect.stringContaining('"tag":"v2.0.0"') },
  ]);
});

test("a second instance answers from the table, and the token comes from its parameter", async () => {
  const store = await openEmbeddedStore(undefined);
  const ssm = await serve(({ body }) => ({
    json: { Parameter: { Value: JSON.parse(body).Name === "/token" ? "a-token" : "" } },
  }));
  try {
    const env = {
      ...github.env,
      BUMPLINE_TABLE: EMBEDDED_TABLE,
      BUMPLINE_GITHUB_TOKEN_PARAMETER: "/token",
      AWS_ENDPOINT_URL_DYNAMODB: store.endpoint,
      AWS_ENDPOINT_URL_SSM: ssm.url,
    };
    const folder = await deployed("api");
    const ask = () => invoke(folder, [gatewayEvent("/v1/latest/acme/tool?kind=latest&format=text")], env);
    expect(await ask()).toMatchObject([{ body: "v1.0.0+b" }]);
    const asked = [github.requests.length, ssm.requests.length];
    expect(await ask()).toMatchObject([{ body: "v1.0.0+b" }]);
    expect([github.requests.length, ssm.requests.length]).toEqual(asked);
  } finally {
    await Promise.all([store.close(), ssm.close()]);
  }
});

test("the edge bundle reads config.json, answers public routes and passes on the rest", async () => {
  const folder = await deployed("edge");
  writeFileSync(join(folder, "config.json"), JSON.stringify(github.env));
  const passed = edgeEvent("/v1/pipelines", { method: "PUT" });
  const events = [
    edgeEvent("/github/v/tag/acme/tool"),
    edgeEvent("/v1/latest/acme/tool", { headers: { "If-None-Match": "*" } }),
    passed,
  ];
  const [badge, unchanged, request] = await invoke(folder, events);
  expect(badge).toMatchObject({
    status: "200",
    body: expect.stringContaining("v2.0.0"),
    headers: { "content-type": [{ value: "image/svg+xml;charset=utf-8" }] },
  });
  expect([unchanged.status, unchanged.body]).toEqual(["304", undefined]);
  expect(request).toEqual(passed.Records[0].cf.request);
});

test.each([
  ["api", gatewayEvent],
  ["edge", edgeEvent],
])("the %s bundle looks packages up, at the listed hosts only", async (name, eventOf) => {
  const packages = { "@acme/tool": { latest: "1.0.0", versions: { "1.0.0": "", "2.0.0": "" } } };
  const [listed, unlisted] = await Promise.all([startNpm(packages), startNpm(packages)]);
  try {
    const settings = { ...github.env, BUMPLINE_LOOKUP_HOSTS: new URL(listed.url).host };
    const folder = await deployed(name);
    if (name === "edge") writeFileSync(join(folder, "config.json"), JSON.stringify(settings));
    const events = [
      `/v1/packages/npm/@acme/tool?registry=${listed.url}&format=text`,
      `/v1/packages/npm/%40acme%2Ftool?registry=${encodeURIComponent(listed.url)}&kind=stable&format=text`,
      `/badge/packages/npm/@acme/tool.svg?registry=${listed.url}`,
      `/v1/packages/npm/@acme/tool?registry=${unlisted.url}`,
    ].map((target) => eventOf(target));
    const replies = await invoke(folder, events, name === "api" ? settings : {});
    expect(replies.map(({ status, statusCode, body }) => [Number(status ?? statusCode), body])).toEqual([
      [200, "1.0.0"],
      [200, "2.0.0"],
      [200, expect.stringMatching(/^<svg.*v1\.0\.0/)],
      [400, expect.stringContaining("BUMPLINE_LOOKUP_HOSTS")],
    ]);
    expect([listed.requests.length, unlisted.requests.length]).toEqual([1, 0]);
  } finally {
    await Promise.all([listed.close(), unlisted.close()]);
  }
});
