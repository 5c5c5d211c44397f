import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { parse } from "yaml";
import { tempFolder } from "../support/folders.ts";
import { runProgram } from "../support/processes.ts";
import { describeRun } from "./scene.ts";

const RESULTS = { "✔": "success", "⚠": "changed", "✗": "failed", "-": "skipped" };
/** Each of these would otherwise ask a public host. */
const OFFLINE = ["--disable-version-check", "--disable-changelog", "--disable-udash-report"];

/** Updatecli can loop and allocate without end, so it gets 20 CPU-seconds and, where the system enforces it, 1.5 GB. */
const LIMITED = 'ulimit -t 20; ulimit -d 1500000 2>/dev/null; exec "$0" "$@"';

export async function versionOf(program) {
  const { stdout } = await runProgram(program, ["--disable-version-check", "version"]);
  return /Application:\s*v?(\S+)/.exec(stdout)?.[1];
}

/** Runs the real Updatecli, and reads the reports that it exports. */
export async function runUpdatecli(program, { folder, env, options }, onOutput = (_text) => {}) {
  const scratch = tempFolder();
  const fence = await startFence();
  const args = ["pipeline", options.mode ?? "apply", ...OFFLINE, "--export-report-to-yaml", ...flagsOf(options)];
  const settings = { cwd: folder, env: { ...env, ...fence.env, TMPDIR: scratch } };
  const { code, stdout, stderr } = await runProgram("sh", ["-c", LIMITED, program, ...args], settings).finally(
    fence.close,
  );
  onOutput(stdout + stderr);
  if (fence.attempts.length > 0) throw new Error(`Updatecli tried to leave loopback: ${fence.attempts.join(", ")}`);
  const reports = readdirSync(scratch, { recursive: true })
    .filter((path) => /^updatecli\/report\/.+\.yaml$/.test(path))
    .map((path) => parse(readFileSync(join(scratch, path), "utf8"), { schema: "failsafe" }));
  const pipelines = reports.map((report) => ({
    name: report.name,
    result: RESULTS[report.result],
    steps: stepsOf(report),
  }));
  return describeRun(
    code,
    pipelines.filter(({ steps }) => steps.length > 0),
  );
}

function flagsOf({ mode, ...options }) {
  return Object.entries(options).flatMap(([name, value]) =>
    [value].flat().map((item) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}=${item}`),
  );
}

function stepsOf(report) {
  return ["source", "condition", "target"].flatMap((type) =>
    Object.entries(report[`${type}s`]).map(([id, step]) => ({
      type,
      id,
      result: resultOf(type, step),
      value: outputOf(step),
    })),
  );
}

/** A false condition and a broken one are both ✗, but only the first logs its verdict. */
function resultOf(type, { result, description, consoleoutput }) {
  const isFalse = type === "condition" && consoleoutput.trimEnd().endsWith(`✗ ${description}`.trimEnd());
  return isFalse ? "false" : RESULTS[result];
}

/** The report holds a source's value before its transformers; the value after them is only in its log. */
function outputOf({ information, consoleoutput }) {
  const [, quoted] = /Result correctly transformed from .* to ("(?:[^"\\]|\\.)*")\s*$/.exec(consoleoutput) ?? [];
  return quoted === undefined ? information : parse(quoted);
}

/** A proxy that forwards nothing. Go sends every request but those for loopback here, so none can get out. */
async function startFence() {
  const attempts = [];
  const server = createServer((socket) =>
    socket.once("data", (data) => {
      attempts.push(data.toString().split("\r\n")[0]);
      socket.destroy();
    }),
  );
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}`;
  return { attempts, env: { HTTP_PROXY: url, HTTPS_PROXY: url }, close: () => server.close() };
}
