import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { cleanEnv } from "../support/processes.ts";

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Median milliseconds of each named job. The jobs take turns, so that a busy moment slows them alike. */
export async function compare(jobs, rounds = 5) {
  const times = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, job] of Object.entries(jobs)) times[name].push(await timed(job));
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

/** Runs a program that must exit with 0. With `memory`, also samples its peak resident size (Linux only). */
export function execute(program, args, { cwd, env, memory = false } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd, env: cleanEnv(env), stdio: ["ignore", "pipe", "pipe"] });
    const result = { stdout: "", stderr: "", peakMb: 0 };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].on("data", (text) => {
        result[stream] += text;
      });
    }
    const sample = () => {
      result.peakMb = Math.max(result.peakMb, peakMbOf(child.pid));
    };
    const sampler = memory ? setInterval(sample, 2) : undefined;
    child.on("error", reject).on("close", (code) => {
      clearInterval(sampler);
      if (code === 0) resolve(result);
      else reject(new Error(`${program} ${args.join(" ")} exited with ${code}\n${result.stdout}${result.stderr}`));
    });
  });
}

export function peakMbOf(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) / 1024;
  } catch {
    return 0;
  }
}

export const bareNode = () => execute(process.execPath, ["-e", "0"]);
