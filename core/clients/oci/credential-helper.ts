import { execFile } from "node:child_process";
import * as z from "zod";
import type { Environment } from "../../base/environment.ts";
import { codeOf } from "../../base/errors.ts";
import { DOCKER_HUB } from "./reference.ts";

const TIMEOUT_MS = 30_000;

const answer = z.object({ Username: z.string(), Secret: z.string().min(1) });

/** Asks `docker-credential-<name>`. A failure is only noted, since public images need no login. */
export async function askHelper(name: string, host: string, env: Environment) {
  const program = `docker-credential-${name}`;
  if (!/^[\w.-]+$/.test(name)) return { note: `${program} is not a program's name` };
  try {
    const output = await run(program, host === DOCKER_HUB ? `https://${DOCKER_HUB}/v1/` : host, env);
    const { Username, Secret } = answer.parse(JSON.parse(output));
    return Username === "<token>" ? { refreshToken: Secret } : { username: Username, password: Secret };
  } catch (error) {
    // What it printed may hold a password, so none of it is shown.
    return { note: `${program} ${codeOf(error) === "ENOENT" ? "is not installed" : "gave no login"}` };
  }
}

function run(program: string, input: string, env: Environment): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { env, timeout: TIMEOUT_MS, killSignal: "SIGKILL" } as const;
    const child = execFile(program, ["get"], options, (error, stdout) => (error ? reject(error) : resolve(stdout)));
    // A helper may exit without reading; its exit code tells the rest.
    child.stdin?.on("error", () => {}).end(input);
  });
}
