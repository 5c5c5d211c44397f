import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Environment } from "../../core/base/environment.ts";
import { codeOf, invalid, messageOf } from "../../core/base/errors.ts";
import { cacheTtlSeconds } from "../../core/catalogs/cache/index.ts";
import { createCachedLists } from "../../core/catalogs/github/cached-lists.ts";
import { serviceTokenOf } from "../../core/clients/github/service-token.ts";
import { createHttpClient } from "../../core/clients/http/client.ts";
import { lookupHosts } from "../../core/lookup/packages/hosts.ts";
import { createApp } from "../api/app.ts";
import { publicRoutesFirst } from "../api/listener.ts";
import { logFault } from "../api/problem.ts";
import { publicRoutes } from "../api/routes/index.ts";
import { apiKeyFile, dataFolder, ensureApiKey, removeAddress, writeAddress, writeGitignore } from "./data-folder.ts";
import { openEmbeddedStore } from "./embedded-store.ts";
import { keepNextTickFast } from "./next-tick.ts";
import { ownedTable } from "./owned-table.ts";
import { openLocalPlatform } from "./platform.ts";

const DEFAULT_PORT = "3000";
/** How long requests under way may take to finish at shutdown. */
const GRACE_MS = 3000;

export interface ServerOptions {
  port?: string;
  host?: string;
}

/** The whole service in this process, on an embedded DynamoDB. */
export async function startServer(options: ServerOptions, env: Environment) {
  const port = parsePort(options.port ?? (env.PORT?.trim() || DEFAULT_PORT));
  const ttlSeconds = cacheTtlSeconds(env);
  // A wrong list should stop the start, and not fail each look-up later.
  lookupHosts(env);
  const folder = dataFolder(env);
  const store = await openEmbeddedStore(folder);
  /** Closed last to first. */
  const parts: { close(): unknown }[] = [store];
  const close = async () => {
    for (const part of parts.splice(0).reverse()) await part.close();
  };
  try {
    const { table } = store;
    const http = createHttpClient({ env });
    const serviceToken = serviceTokenOf({ env, http, onError: logFault });
    const lists = createCachedLists({ http, env, table, serviceToken, onStoreError: logFault });
    // Each running script listens for the exit, and any number of pipelines can run at once.
    process.setMaxListeners(0);
    await writeGitignore(folder);
    const apiKey = env.BUMPLINE_API_KEY?.trim() || (await ensureApiKey(folder));
    const platform = await openLocalPlatform({
      table: ownedTable(store.batches, table.query),
      lists: lists.cache,
      folder,
      env,
      onError: logFault,
    });
    parts.push({ close: () => removeAddress(folder) }, platform);
    const hosted = async () =>
      (await import("../api/hosted/index.ts")).hostedRoutes({
        platform,
        env,
        apiKey: async () => apiKey,
        webhookSecret: async () => env.BUMPLINE_WEBHOOK_SECRET,
        expire: (repository) => lists.expire(repository),
      });
    const page = async () => (await import("../api/page/index.ts")).webPage(env);
    const routes = publicRoutes(async () => ({ lists, env, ttlSeconds }));
    const app = getRequestListener(createApp({ routes, hosted, page }).fetch);
    const server = createServer(publicRoutesFirst({ routes, app, cache: lists.cache, ttlSeconds }));
    const url = await listen(server, port, options.host ?? "127.0.0.1");
    parts.push({ close: () => drain(server) });
    await writeAddress(folder, url, env);
    return { url, close };
  } catch (error) {
    await close();
    throw error;
  }
}

export async function serveUntilStopped(options: ServerOptions, env: Environment): Promise<void> {
  // npm passes a signal on to a process that the terminal has signalled too, so a second one changes nothing.
  const stopped = new Promise((stop) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
  });
  keepNextTickFast();
  const { url, close } = await startServer(options, env);
  console.log(`Bumpline is listening on ${url}
Its data is in ${dataFolder(env)}, and its API key in ${env.BUMPLINE_API_KEY?.trim() ? "BUMPLINE_API_KEY" : apiKeyFile(dataFolder(env))}. Open the page, or try:
  ${url}/v1/latest/helm/helm?kind=stable
  ${url}/badge/actions/checkout.svg?prefix=v
  ${url}/github/v/release/cli/cli
  ${url}/openapi.json`);
  await stopped;
  await close();
  // A refresh that no caller waits for any longer would keep the process alive.
  process.exit(0);
}

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 65_536) return Number(text);
  throw invalid(`the port (--port or PORT) must be a number from 0 to 65535, not "${text}"`);
}

async function listen(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const reason = codeOf(error) === "EADDRINUSE" ? "it is in use; set PORT to another" : messageOf(error);
    throw invalid(`cannot listen on port ${port} of ${host}: ${reason}`, error);
  }
  return `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

async function drain(server: Server): Promise<void> {
  const closed = new Promise((done) => server.close(done));
  // A kept-alive connection becomes idle only once its reply is sent.
  const sweeper = setInterval(() => server.closeIdleConnections(), 20);
  const limit = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await closed;
  clearInterval(sweeper);
  clearTimeout(limit);
}
