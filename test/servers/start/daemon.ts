import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { tempFolder } from "../../support/folders.ts";
import { cleanEnv } from "../../support/processes.ts";
import { findProgram } from "../tools.ts";

/** The one account on every server. */
export const LOGIN = { username: "ann", password: "s3cret-pass:word" };

/**
 * Runs a server, and kills its process group, workers included, when the input ends. That happens however the test's
 * process ends, whereas a file that throws at its top level runs no `afterAll`, and a signal no `exit` listener.
 */
const UNTIL_INPUT_ENDS = 'exec 3<&0; { read -r _ <&3; kill -KILL 0; } & exec "$@" </dev/null 3<&-';

function programPath(name) {
  const path = findProgram(name);
  if (!path) throw new Error(`${name} is not installed: run npm run test:servers`);
  return path;
}

/** Runs a program that prepares a server, and gives its output. */
export function prepare(name, args, options) {
  return execFileSync(programPath(name), args, { env: cleanEnv(), encoding: "utf8", stdio: "pipe", ...options }).trim();
}

export function passwordFile(flag = "-B") {
  const file = join(tempFolder(), "htpasswd");
  prepare("htpasswd", ["-cb", flag, file, LOGIN.username, LOGIN.password]);
  return file;
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a server and waits until it listens at `address`: a port on loopback, or a socket's path. */
export async function startDaemon(name, args, address, env = {}) {
  const child = spawn("sh", ["-c", UNTIL_INPUT_ENDS, "sh", programPath(name), ...args], {
    env: cleanEnv(env),
    detached: true,
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  const exited = once(child, "exit");
  const close = async () => {
    child.stdin.destroy();
    await exited;
  };
  for (let tries = 0; tries < 2000 && child.exitCode === null; tries++) {
    if (await isListening(address)) return { close, output: () => output };
    await sleep(50);
  }
  await close();
  throw new Error(`${name} did not start:\n${output}`);
}

function isListening(address) {
  const socket = typeof address === "number" ? connect(address, "127.0.0.1") : connect(address);
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
