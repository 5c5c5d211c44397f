import { spawn } from "node:child_process";
import { cacheTtlSeconds } from "../../core/catalogs/cache/index.ts";
import { createCachedLists } from "../../core/catalogs/github/cached-lists.ts";
import { createHttpClient } from "../../core/clients/http/client.ts";
import { createApp } from "../../functions/api/app.ts";
import { publicRoutes } from "../../functions/api/routes/index.ts";
import { tempFolder } from "./folders.ts";
import { cleanEnv, cliPath } from "./processes.ts";

/** The app in this process, in front of a GitHub stand-in. Gives `get(path, headers)`. */
export function appFor(github, { env: extra, now, ...parts } = {}) {
  const env = { ...github.env, ...extra };
  const lists = createCachedLists({ http: createHttpClient(), env, now });
  const app = createApp({
    routes: publicRoutes(async () => ({ lists, env, ttlSeconds: cacheTtlSeconds(env) })),
    ...parts,
  });
  return async (path, headers = {}, method = "GET") => {
    const response = await app.request(path, { headers, method });
    const text = await response.text();
    const json = text && response.headers.get("content-type")?.includes("json") ? JSON.parse(text) : undefined;
    return { status: response.status, headers: Object.fromEntries(response.headers), text, json };
  };
}

/** Starts a Node program that prints its address. `stop` signals it and gives its exit code. */
export function startListener(args, env = {}) {
  const child = spawn(process.execPath, args, { env: cleanEnv(env), stdio: ["ignore", "pipe", "pipe"] });
  const exited = new Promise((resolve) => child.on("close", resolve));
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return exited;
  };
  let output = "";
  return new Promise((resolve, reject) => {
    child.stderr.on("data", (text) => {
      output += text;
    });
    child.stdout.on("data", (text) => {
      output += text;
      const url = /listening on (http:\S+)\n/.exec(output)?.[1];
      if (url) resolve({ url, pid: child.pid, stop, output: () => output });
    });
    exited.then((code) => reject(new Error(`exited with ${code}: ${output}`)));
  });
}

/** The built `bumpline serve`, on a free port. */
export async function startService(env = {}) {
  return startListener([await cliPath(), "serve"], { PORT: "0", BUMPLINE_DATA: tempFolder(), ...env });
}
