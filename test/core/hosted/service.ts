import { createHmac } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { hostedRoutes } from "../../../functions/api/hosted/index.ts";
import { openEmbeddedStore } from "../../../functions/local/embedded-store.ts";
import { openLocalPlatform } from "../../../functions/local/platform.ts";
import { serve } from "../../stand-ins/serve.ts";
import { tempFolder } from "../../support/folders.ts";
import { cleanEnv } from "../../support/processes.ts";

export const API_KEY = "test-api-key";
export const WEBHOOK_SECRET = "test-webhook-secret";

/** One dynalite for a test file. Each call of the result gives a table of its own, which notes what is written to it. */
export function useTables() {
  let store;
  let count = 0;
  beforeAll(async () => {
    store = await openEmbeddedStore(undefined);
  });
  afterAll(() => store.close());
  return () => {
    const prefix = `${count++}/`;
    const inward = (key) => ({ ...key, pk: prefix + key.pk });
    const outward = (item) => item && { ...item, pk: item.pk.slice(prefix.length) };
    const written = [];
    return {
      written,
      get: async (key) => outward(await store.table.get(inward(key))),
      put: (item, condition) => written.push(item) && store.table.put(inward(item), condition),
      delete: (key, condition) => store.table.delete(inward(key), condition),
      query: async (pk, query) => (await store.table.query(prefix + pk, query)).map(outward),
    };
  };
}

/** The routes over the local platform, in this process. `clock.ahead` moves its time on. */
export async function startService(
  table,
  { env = {}, folder = tempFolder(), clock = { ahead: 0 }, ...overrides } = {},
) {
  const errors = [];
  const expired = [];
  const settings = { env: cleanEnv(env), now: () => Date.now() + clock.ahead };
  const platform = await openLocalPlatform({ table, folder, ...settings, onError: (error) => errors.push(error) });
  onTestFinished(async () => {
    await platform.idle();
    platform.close();
    expect(errors).toEqual([]);
  });
  const routes = hostedRoutes({
    platform,
    env: settings.env,
    apiKey: async () => API_KEY,
    webhookSecret: async () => WEBHOOK_SECRET,
    expire: async (repository) => void expired.push(repository),
    ...overrides,
  });

  async function call(method, path, json, headers = { authorization: `Bearer ${API_KEY}` }) {
    const body = typeof json === "string" || Buffer.isBuffer(json) ? json : JSON.stringify(json);
    const reply = await routes.fetch(new Request(`http://service.test${path}`, { method, headers, body }));
    const text = await reply.text();
    return { status: reply.status, headers: reply.headers, text, body: text && JSON.parse(text) };
  }
  const get = async (path) => (await call("GET", path)).body;
  const start = async (id) => (await call("POST", `/v1/pipelines/${id}/runs`)).body;

  async function push(id, manifests, rest = {}) {
    const named = typeof manifests === "string" ? { "manifest.yaml": manifests } : manifests;
    const { status, body } = await call("PUT", `/v1/pipelines/${id}`, { manifests: named, ...rest });
    expect(status, body.detail).toBeLessThan(300);
    return body;
  }

  /** Runs a pipeline to its end. `steps` has the report's steps by id. */
  async function run(id) {
    const started = await start(id);
    await platform.idle();
    const finished = await get(`/v1/runs/${started.id}`);
    const steps = finished.pipelines.flatMap(({ steps }) => steps.map((step) => [step.id, step]));
    return { ...finished, steps: Object.fromEntries(steps) };
  }

  function deliver(event, payload, { delivery = "d-1", secret = WEBHOOK_SECRET } = {}) {
    const body = typeof payload === "string" ? payload : JSON.stringify(payload);
    return call("POST", "/v1/webhooks/github", body, {
      "x-github-event": event,
      "x-github-delivery": delivery,
      "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
    });
  }

  return { platform, table, folder, clock, routes, errors, expired, call, get, start, push, run, deliver };
}

/** A server that holds its replies until `open()`, and a manifest whose second source waits on it. */
export async function startGate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  const server = await serve(async ({ path }) =>
    path === "/held" ? opened.then(() => ({ body: "late" })) : { body: "early" },
  );
  onTestFinished(() => server.close());
  const source = (path) => ({ kind: "http", spec: { url: `${server.url}/${path}` } });
  return {
    open,
    env: { BUMPLINE_ALLOWED_HOSTS: server.url },
    sources: { quick: source("quick"), held: { ...source("held"), dependson: ["quick"] } },
    arrivals: () => server.requests.filter(({ path }) => path === "/held").length,
  };
}

/** JSON is YAML. */
export const manifest = (parts) => JSON.stringify({ name: "Test", pipelineid: "test", ...parts }, null, 1);
export const shell = (command, spec = {}) => ({ kind: "shell", spec: { command, ...spec } });
export const TRIVIAL = manifest({ sources: { one: shell("echo 1") } });

export function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map(({ parentPath, name }) => ({
    path: join(parentPath, name),
    bytes: readFileSync(join(parentPath, name)),
  }));
}
