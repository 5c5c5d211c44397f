import { spawn } from "node:child_process";
import { devNull } from "node:os";
import type { Environment } from "../../base/environment.ts";
import { BumplineError, codeOf, type Fault } from "../../base/errors.ts";
import type { AddressGuard } from "../http/types.ts";

const TIMEOUT_MS = 15 * 60_000;
const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;
const MAX_ERROR_OUTPUT = 64 * 1024;
const KEPT_OF_MESSAGE = { start: 400, end: 800 };
/** Set inside a git hook, where they would point every command at the hook's repository. */
const REPOSITORY_VARIABLE =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|NAMESPACE|PREFIX|\w*OBJECT_DIRECTOR\w+|QUARANTINE_PATH|AUTHOR_\w+|COMMITTER_\w+)$/;

export type GitConfigEntry = [key: string, value: string];

const SETTINGS: GitConfigEntry[] = [
  ["core.hooksPath", devNull],
  ["core.fsmonitor", "false"],
  ["core.splitIndex", "false"],
  ["gc.auto", "0"],
  ["maintenance.auto", "false"],
];

const FAULTS: [RegExp, Fault][] = [
  [/error: 429/, "rate-limited"],
  [/authentication failed|could not read (username|password)|denied|error: 40[13]|dubious ownership/i, "denied"],
  [/not found|does not appear to be|not a git repository|not exported|cannot change to/i, "not-found"],
  [
    /could not resolve|unable to (access|connect)|failed to connect|hung up|RPC failed|early EOF|timed out/i,
    "unavailable",
  ],
];

export interface GitOptions {
  cwd?: string;
  input?: string | Uint8Array;
  env?: Record<string, string>;
  /** Passed in the environment, which other users cannot read, unlike a command line. */
  settings?: GitConfigEntry[];
}

export interface GitHost {
  /** The environment that git inherits. */
  processEnv: Environment;
  /** When set, remotes must pass it, and git reads none of this machine's configuration. */
  guard?: AddressGuard;
}

export class GitError extends BumplineError {
  readonly exitCode: number | null;

  constructor(command: string, exitCode: number | null, output: string) {
    const fault = FAULTS.find(([pattern]) => pattern.test(output))?.[1] ?? "invalid";
    super(fault, `git ${command} failed: ${summarize(output) || `it exited with ${exitCode}`}`);
    this.exitCode = exitCode;
  }
}

/** One line, without a hook's colours and rows of dashes. Of a long output both ends stay, since the verdict may be at either. */
function summarize(output: string): string {
  const text = output
    .replace(/\p{Cc}\[[\d;]*m/gu, "")
    .split("\n")
    .map((line) => line.replace(/^(fatal|error): /, "").trim())
    .filter((line) => !/^(hint:|Done$|(remote:)?[^\p{L}\p{N}]*$)/u.test(line))
    .join("; ");
  const { start, end } = KEPT_OF_MESSAGE;
  if (text.length <= start + end) return text;
  // A secret that is cut in two would not be masked, so only whole words stay.
  return `${text.slice(0, start).replace(/\S*$/, "")}…${text.slice(-end).replace(/^\S*/, "")}`;
}

/** Git's standard output. */
export function git(host: GitHost, args: string[], options: GitOptions = {}): Promise<Buffer> {
  const [command = ""] = args;
  const folder = options.cwd === undefined ? [] : ["-C", options.cwd];
  const child = spawn("git", [...folder, ...args], { env: environmentOf(host, options), timeout: TIMEOUT_MS });
  const output: Buffer[] = [];
  let [size, errors] = [0, ""];
  child.stdout.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_OUTPUT_BYTES) output.push(chunk);
    else child.kill();
  });
  child.stderr.on("data", (chunk: Buffer) => {
    errors = (errors + chunk).slice(-MAX_ERROR_OUTPUT);
  });
  child.stdin.on("error", () => {}).end(options.input);
  return new Promise((done, fail) => {
    child.on("error", (error) =>
      fail(codeOf(error) === "ENOENT" ? new BumplineError("invalid", "this needs git, which is not installed") : error),
    );
    child.on("close", (code) => {
      if (size > MAX_OUTPUT_BYTES) fail(new GitError(command, code, "its output is over the limit of 256 MiB"));
      else if (child.killed) fail(new BumplineError("timeout", `git ${command} did not end within 15 minutes`));
      else if (code === 0) done(Buffer.concat(output));
      else fail(new GitError(command, code, errors));
    });
  });
}

export async function gitText(host: GitHost, args: string[], options?: GitOptions): Promise<string> {
  return (await git(host, args, options)).toString().replace(/\n$/, "");
}

/** For commands that answer "there is none" by exiting with 1. */
export function undefinedOnExit1(error: unknown): undefined {
  if (error instanceof GitError && error.exitCode === 1) return undefined;
  throw error;
}

function environmentOf({ processEnv, guard }: GitHost, { env, settings = [] }: GitOptions) {
  const inherited = Object.entries(processEnv).filter(([name]) => !REPOSITORY_VARIABLE.test(name));
  const first = Number(processEnv.GIT_CONFIG_COUNT) || 0;
  const all = [...SETTINGS, ...settings];
  const numbered = all.flatMap(([key, value], at) => [
    [`GIT_CONFIG_KEY_${first + at}`, key],
    [`GIT_CONFIG_VALUE_${first + at}`, value],
  ]);
  return {
    ...Object.fromEntries([...inherited, ...numbered]),
    GIT_CONFIG_COUNT: String(first + all.length),
    GIT_TERMINAL_PROMPT: "0",
    // Other transports run a program that the URL names.
    GIT_ALLOW_PROTOCOL: guard ? "http:https" : "file:git:ssh:http:https",
    LC_ALL: "C",
    ...(guard && { GIT_CONFIG_NOSYSTEM: "1", GIT_CONFIG_GLOBAL: devNull }),
    ...env,
  };
}
