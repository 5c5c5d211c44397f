import { createHmac, randomUUID } from "node:crypto";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startAws } from "../../stand-ins/aws/index.ts";
import { readStack } from "../../stand-ins/aws/template.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { tempFolder } from "../folders.ts";
import { assembly, GITHUB } from "./assembly.ts";

export const API_KEY = "operator-api-key";
export const WEBHOOK_SECRET = "operator-webhook-secret";
export const PARAMETERS = "/bumpline/Bumpline";

/** What an HTTP API hands to its function, in payload format 2.0. */
function gatewayEvent(method, target, headers, body) {
  const [rawPath, rawQueryString = ""] = target.split("?");
  const domainName = "api.invalid";
  return {
    version: "2.0",
    routeKey: "$default",
    rawPath,
    rawQueryString,
    headers: { host: domainName, ...(body && { "content-type": "application/json" }), ...headers },
    requestContext: { domainName, stage: "$default", http: { method, path: rawPath, protocol: "HTTP/1.1" } },
    body,
    isBase64Encoded: false,
  };
}

/** The synthesized stack in the AWS stand-in, beside a GitHub stand-in, and set up as the manual says. */
export async function deploy(shape = "full", options = {}) {
  const [folder, github] = await Promise.all([assembly(shape), startGitHub()]);
  const withGitHub = (text) => text.replaceAll(GITHUB, github.url);
  const aws = await startAws(readStack(folder, "Bumpline", withGitHub), options);
  const edge = aws.lambda.find("Edge");
  if (edge) {
    const [asset, copy] = [edge.folder, tempFolder()];
    cpSync(asset, copy, { recursive: true });
    writeFileSync(join(copy, "config.json"), withGitHub(readFileSync(join(asset, "config.json"), "utf8")));
    edge.folder = copy;
  }
  aws.parameters.set(`${PARAMETERS}/api-key`, API_KEY).set(`${PARAMETERS}/webhook-secret`, WEBHOOK_SECRET);

  async function call(method, target, json, headers = { authorization: `Bearer ${API_KEY}` }) {
    const reply = await aws.lambda.invoke("Api", gatewayEvent(method, target, headers, JSON.stringify(json)));
    const text = Buffer.from(reply.body ?? "", reply.isBase64Encoded ? "base64" : "utf8").toString();
    const isJson = reply.headers["content-type"]?.includes("json");
    return { status: reply.statusCode, headers: reply.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }

  async function succeed(method, target, json) {
    const { status, text, body } = await call(method, target, json);
    if (status >= 300) throw new Error(`${method} ${target} gave ${status}: ${text}\n${aws.logs.slice(-5).join("")}`);
    return body;
  }

  const start = (id) => succeed("POST", `/v1/pipelines/${id}/runs`);

  /** Waits for a run's end. `steps` has the report's steps by id. */
  async function finish({ id }) {
    await aws.idle();
    const run = await succeed("GET", `/v1/runs/${id}`);
    const steps = Object.fromEntries(run.pipelines.flatMap(({ steps }) => steps.map((step) => [step.id, step])));
    return { ...run, steps, execution: aws.executions.get(id) };
  }

  return {
    aws,
    github,
    call,
    start,
    finish,
    get: (target) => succeed("GET", target),
    push: (id, pipeline) => succeed("PUT", `/v1/pipelines/${id}`, pipeline),
    remove: (id) => succeed("DELETE", `/v1/pipelines/${id}`),
    run: async (id) => finish(await start(id)),
    announceRelease(fullName) {
      const event = { action: "published", release: { draft: false }, repository: { full_name: fullName } };
      return call("POST", "/v1/webhooks/github", event, {
        "x-github-event": "release",
        "x-github-delivery": randomUUID(),
        "x-hub-signature-256": `sha256=${createHmac("sha256", WEBHOOK_SECRET).update(JSON.stringify(event)).digest("hex")}`,
      });
    },
    close: () => Promise.all([aws.close(), github.close()]),
  };
}
