import { type ChildProcess, spawn } from "node:child_process";
import * as fs from "node:fs";
import { constants, tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import type { Readable } from "node:stream";
import { type BumplineError, invalid, messageOf } from "../../base/errors.ts";
import type { ShellCommand, ShellOutcome } from "../types.ts";
import { openPipes } from "./pipes.ts";

const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;
/** How long a background process may hold the output open after the script has ended. */
const LINGER_MS = 2000;
const WINDOWS = process.platform === "win32";

export interface ShellOptions {
  /** Runs commands as this user, and leaves none of a command's process group behind. */
  user?: { uid: number; gid: number };
  /** Where to find a shell that is given by name; by default the command's own `PATH`. */
  path?: string;
  /** How the path of a script's own folder starts. Default: `bumpline-shell-` among the temporary files. */
  folderPrefix?: string;
}

export async function runScript(command: ShellCommand, root: string, options: ShellOptions): Promise<ShellOutcome> {
  const cwd = resolve(root, command.workdir ?? "");
  if (!fs.statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw invalid(`the workdir ${command.workdir} is not a folder`);
  }
  const [name = "", ...flags] = command.shell ?? defaultShell();
  const folder = fs.mkdtempSync(options.folderPrefix ?? join(tmpdir(), "bumpline-shell-"));
  const script = join(folder, /pwsh|powershell/i.test(name) ? "script.ps1" : "script.sh");
  let child: ChildProcess | undefined;
  const removeFolder = () => fs.rmSync(folder, { recursive: true, force: true });
  const killAndClean = () => {
    if (child) killGroup(child);
    removeFolder();
  };
  process.once("exit", killAndClean);
  try {
    fs.writeFileSync(script, command.script, { mode: 0o600 });
    const pipes = await openPipes(folder);
    if (options.user) chownFolder(folder, options.user);
    try {
      child = spawn(findProgram(name, options.path), [...flags, script, ...(command.args ?? [])], {
        cwd,
        env: command.env,
        stdio: ["ignore", ...pipes.childEnds],
        // A process group of its own lets the time limit reach everything that the script starts.
        detached: !WINDOWS,
        ...options.user,
      });
    } finally {
      pipes.release();
    }
    return await supervise(child, pipes.readers(child), name, command.timeoutMs);
  } finally {
    process.off("exit", killAndClean);
    if (options.user) killAndClean();
    else removeFolder();
  }
}

/** Bash in POSIX mode accepts what manifests written on macOS or Red Hat assume of `sh`, such as `test a == a`. */
function defaultShell(): string[] {
  if (WINDOWS) return ["powershell.exe", "-executionpolicy", "remotesigned", "-File"];
  const bash = ["/bin/bash", "/usr/bin/bash", "/usr/local/bin/bash"].find((file) => fs.existsSync(file));
  return bash ? [bash, "--posix"] : ["/bin/sh"];
}

function findProgram(name: string, path: string | undefined): string {
  const candidates = name.includes("/") ? [] : (path?.split(delimiter).map((folder) => resolve(folder, name)) ?? []);
  return candidates.find((file) => fs.existsSync(file)) ?? name;
}

function chownFolder(folder: string, { uid, gid }: { uid: number; gid: number }): void {
  for (const name of [...fs.readdirSync(folder), ""]) fs.chownSync(join(folder, name), uid, gid);
}

function killGroup(child: ChildProcess): void {
  try {
    if (child.pid && !WINDOWS) process.kill(-child.pid, "SIGKILL");
    else child.kill("SIGKILL");
  } catch {
    // The whole group has ended already.
  }
}

async function supervise(child: ChildProcess, streams: Readable[], name: string, timeoutMs: number) {
  let failure: BumplineError | undefined;
  const stopReading = () => {
    for (const stream of streams) stream.destroy();
  };
  const stop = (reason: BumplineError) => {
    failure ??= reason;
    killGroup(child);
    stopReading();
  };
  let size = 0;
  const outputs = streams.map((stream) => {
    const chunks: Buffer[] = [];
    stream.on("error", (error) => stop(invalid(`cannot read the command's output: ${error.message}`)));
    stream.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_OUTPUT_BYTES) chunks.push(chunk);
      else stop(invalid(`the command was stopped: its output is over the limit of ${MAX_OUTPUT_BYTES / 2 ** 20} MiB`));
    });
    return new Promise<string>((done) => stream.on("close", () => done(Buffer.concat(chunks).toString())));
  });
  const timedOut = invalid(
    `the command was stopped at its time limit of ${timeoutMs / 1000} s; raise it with "timeout"`,
  );
  const limit = setTimeout(stop, timeoutMs, timedOut);
  const exitCode = await new Promise<number>((done) => {
    child.on("exit", (code, signal) => done(code ?? 128 + (signal ? constants.signals[signal] : 0)));
    child.on("error", (error) => {
      stop(invalid(`cannot start the shell "${name}": ${messageOf(error)}`, error));
      done(127);
    });
  });
  clearTimeout(limit);
  const linger = setTimeout(stopReading, LINGER_MS);
  const [stdout = "", stderr = ""] = await Promise.all(outputs);
  clearTimeout(linger);
  if (failure) throw failure;
  return { exitCode, stdout, stderr };
}
