import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { built } from "../../support/built.ts";
import { cleanEnv, cliPath } from "../../support/processes.ts";

export const AWS = {
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
};

/** Turns each request into an API Gateway event for the handler whose URL is the first argument. */
const GATEWAY = `
  import { createServer } from "node:http";
  const { handler } = await import(process.argv[1]);
  const server = createServer(async ({ url, method, headers }, response) => {
    const [rawPath, rawQueryString = ""] = url.split("?");
    const reply = await handler({ version: "2.0", rawPath, rawQueryString, headers, requestContext: { http: { method } } });
    response.writeHead(reply.statusCode, reply.headers).end(reply.body);
  }).listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port));`;

async function start(args, env) {
  const child = spawn(process.execPath, args, { env: cleanEnv({ ...AWS, ...env }) });
  const closed = once(child, "close");
  let output = "";
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        output += text;
        const [address] = /http:\/\/127\.0\.0\.1:\d+(?=\s)/.exec(output) ?? [];
        if (address) resolve(address);
      });
    }
    closed.then(() => reject(new Error(`the server ended: ${output}`)));
  });
  return {
    pid: child.pid,
    output: () => output,
    async get(path, token) {
      const reply = await fetch(url + path, { headers: token ? { authorization: `Bearer ${token}` } : {} });
      const text = await reply.text();
      const headers = Object.fromEntries(reply.headers);
      return { status: reply.status, headers, text, json: /json/.test(headers["content-type"]) && JSON.parse(text) };
    },
    async kill() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}

/** The built `bumpline serve`. */
export async function startServe(env) {
  return start([await cliPath(), "serve", "--port=0"], env);
}

/** The built Lambda bundle in a process of its own, with its table at `endpoint`. */
export async function startLambda(endpoint, env) {
  const handler = pathToFileURL(join(await built("api"), "index.js")).href;
  const table = { AWS_ENDPOINT_URL: endpoint, BUMPLINE_TABLE: "bumpline" };
  return start(["--input-type=module", "-e", GATEWAY, handler], { ...table, ...env });
}
