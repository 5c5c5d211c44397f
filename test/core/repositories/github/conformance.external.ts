/** Holds our requests and the stand-in's replies against GitHub's own description of its REST API. */
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, it } from "vitest";
import { tempFolder } from "../../../support/folders.ts";
import { runProgram } from "../../../support/processes.ts";
import { pin, script, setUp } from "../support.ts";

const PACKAGE = "@octokit/openapi@24.0.0";
const CACHED = new URL(`../../../../.cache/${PACKAGE.replace(/\W+/g, "-")}.json`, import.meta.url).pathname;

/** The package is 400 MB unpacked, so only the one file is taken from it. */
async function description() {
  if (!existsSync(CACHED)) {
    const cwd = tempFolder();
    const packed = await runProgram("npm", ["pack", "--silent", PACKAGE], { cwd, env: process.env });
    expect(packed).toMatchObject({ code: 0 });
    const file = "package/generated/api.github.com.json";
    await runProgram("tar", ["-xzf", packed.stdout.trim(), file], { cwd });
    mkdirSync(join(CACHED, ".."), { recursive: true });
    copyFileSync(join(cwd, file), `${CACHED}.part`);
    renameSync(`${CACHED}.part`, CACHED);
  }
  return JSON.parse(readFileSync(CACHED, "utf8"));
}

/** A schema without references, that refuses unknown fields. A stand-in's reply may leave out what nobody reads. */
function strictSchema(api, schema, isReply, depth = 0) {
  if (schema.$ref) return strictSchema(api, api.components.schemas[schema.$ref.split("/").at(-1)], isReply, depth);
  if (depth > 6) return {};
  const inner = (part) => strictSchema(api, part, isReply, depth + 1);
  const choices = schema.oneOf ?? schema.anyOf;
  const strict = {
    ...(schema.type && { type: schema.type }),
    ...(schema.enum && { enum: schema.enum }),
    ...(schema.items && { items: inner(schema.items) }),
    ...(choices && { anyOf: choices.map(inner) }),
    ...(schema.required && !isReply && { required: schema.required }),
    ...(schema.properties && {
      properties: Object.fromEntries(Object.entries(schema.properties).map(([name, part]) => [name, inner(part)])),
      additionalProperties: false,
    }),
  };
  return schema.nullable ? { anyOf: [strict, { type: "null" }] } : strict;
}

function operationOf(api, { method, path }) {
  const fits = (template) => {
    const pattern = template.replace(/\{(ref|path|branch)\}$/, ".+").replace(/\{[^}]+\}/g, "[^/]+");
    return new RegExp(`^/api/v3${pattern}$`).test(path);
  };
  const template = Object.keys(api.paths).find(
    (candidate) => api.paths[candidate][method.toLowerCase()] && fits(candidate),
  );
  expect(template, `${method} ${path}`).toBeDefined();
  return api.paths[template][method.toLowerCase()];
}

it("sends and gets only what GitHub's OpenAPI description has", { timeout: 300_000 }, async () => {
  const api = await description();
  const { github, site, run, manifest, release } = await setUp({ files: { "old.txt": "" } });
  const exchanges = [];
  github.intercept = async (request, pass) => {
    const reply = await pass();
    if (request.path.startsWith("/api/v3/")) exchanges.push({ request, reply });
    return reply;
  };
  site.labels = ["deps"];
  await run(manifest({ action: { labels: ["deps"], reviewers: ["one", "acme/team"], assignees: ["two"] } }));
  release("v3.0.0");
  await run();
  site.commit({ "news.txt": "" });
  await run(
    manifest({
      action: { merge: { strategy: "client", after: "0s" }, mergemethod: "squash", usetitleforautomerge: true },
    }),
  );
  const tag = { kind: "gittag", scmid: "site", spec: { versionfilter: { pattern: "v1" } } };
  await run(manifest({ pipelineid: "files", targets: { a: script("rm old.txt; : > empty; echo done"), tag } }));
  await run(manifest({ pipelineid: "signed", scm: { commitusingapi: true }, targets: { a: pin("other", "v2") } }));

  const ajv = new Ajv({ strict: false });
  const resolved = (part, kind) => (part?.$ref ? api.components[kind][part.$ref.split("/").at(-1)] : part);
  const check = (part, data, isReply, what) => {
    const schema = strictSchema(api, part.content["application/json"].schema, isReply);
    expect(ajv.validate(schema, data) || ajv.errorsText(), what).toBe(true);
  };
  const seen = new Set();
  for (const { request, reply } of exchanges) {
    const { operationId, parameters, requestBody, responses } = operationOf(api, request);
    seen.add(operationId);
    const known = parameters.map((parameter) => resolved(parameter, "parameters").name);
    expect(known, operationId).toEqual(expect.arrayContaining([...request.query.keys()]));
    if (request.body.length > 0) check(requestBody, JSON.parse(request.body), false, `request of ${operationId}`);
    const response = resolved(responses[reply.status ?? 200], "responses");
    expect(response, `status ${reply.status} of ${operationId}`).toBeDefined();
    if (reply.json) check(response, reply.json, true, `reply of ${operationId}`);
  }
  expect(seen.size).toBeGreaterThanOrEqual(22);
});
