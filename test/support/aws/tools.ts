import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const NODE_VERSION = "24.21.0";

/** The first test process to ask does the work, in the folder that this gives. The others wait for its outcome. */
export async function oncePerRun(name, work) {
  const folder = join(process.env.BUMPLINE_TEST_BUNDLES, name);
  const outcome = join(folder, "outcome.json");
  // Only the call that makes the folder gets its path back.
  if (mkdirSync(folder, { recursive: true })) {
    const error = await work(folder).then(
      () => null,
      (error) => error.stack,
    );
    writeFileSync(outcome, JSON.stringify(error));
  }
  while (!existsSync(outcome) || readFileSync(outcome).length === 0) await sleep(50);
  const error = JSON.parse(readFileSync(outcome, "utf8"));
  if (error) throw new Error(error);
  return folder;
}

/** Installs `test/infra/requirements/<name>.txt` into `.cache/` once, and gives the path of the program of that name. */
export async function pythonTool(name) {
  const requirements = join(ROOT, "test/infra/requirements", `${name}.txt`);
  const digest = createHash("sha256").update(readFileSync(requirements)).digest("hex").slice(0, 12);
  const folder = join(ROOT, ".cache", `${name}-${digest}`);
  const complete = join(folder, "complete");
  await oncePerRun(`install-${name}`, async () => {
    if (existsSync(complete)) return;
    rmSync(folder, { recursive: true, force: true });
    await succeed("python3", ["-m", "venv", folder]);
    const flags = ["--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile"];
    await succeed(join(folder, "bin/pip"), ["install", ...flags, "--requirement", requirements]);
    writeFileSync(complete, "");
  });
  return join(folder, "bin", name);
}

/** Runs a program in the developer's own environment, whose mirror and proxy settings installers need. */
export async function succeed(program, args) {
  const running = promisify(execFile)(program, args, { maxBuffer: Infinity });
  running.child.stdin.end();
  const { stdout } = await running.catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout.trim();
}

/** The folder of the Node that Lambda and the task run, installed into `.cache/` once. */
export async function node24() {
  const folder = join(ROOT, ".cache", `node-${NODE_VERSION}`);
  const bin = join(folder, "node_modules/node/bin");
  if (!existsSync(join(bin, "node"))) {
    const flags = ["--no-save", "--no-audit", "--no-fund", "--ignore-scripts=false"];
    await succeed("npm", ["install", "--prefix", folder, ...flags, `node@${NODE_VERSION}`]);
  }
  return bin;
}
