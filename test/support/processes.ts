import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { built } from "./built.ts";
import { tempFolder } from "./folders.ts";

/** An environment with none of the developer's tokens or settings. */
export function cleanEnv(extra = {}) {
  return { PATH: process.env.PATH, HOME: tempFolder(), GIT_CONFIG_NOSYSTEM: "1", ...extra };
}

/** Runs a program to its end without blocking, so stand-ins in this process can answer it. */
export function runProgram(program, args, { cwd, env = {}, input = "" } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd, env: cleanEnv(env) });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].setEncoding("utf8").on("data", (text) => {
        output[stream] += text;
      });
    }
    child.stdin.on("error", () => {}).end(input);
    child.on("error", reject).on("close", (code, signal) => resolve({ code, signal, ...output }));
  });
}

export async function cliPath() {
  return join(await built("cli"), "main.js");
}

/** Runs the built command. */
export async function bumpline(args, options) {
  return runProgram(process.execPath, [await cliPath(), ...args], options);
}

/** False also for a process that has ended and only waits to be reaped. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
