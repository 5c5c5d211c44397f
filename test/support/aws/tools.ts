import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runProgram } from "../processes.ts";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const NODE_VERSION = "24.21.0";

/** Installs `test/infra/requirements/<name>.txt` into `.cache/` once, and gives the path of the program of that name. */
export async function pythonTool(name) {
  const requirements = join(ROOT, "test/infra/requirements", `${name}.txt`);
  const digest = createHash("sha256").update(readFileSync(requirements)).digest("hex").slice(0, 12);
  const folder = join(ROOT, ".cache", `${name}-${digest}`);
  const complete = join(folder, "complete");
  if (!existsSync(complete)) {
    rmSync(folder, { recursive: true, force: true });
    await succeed("python3", ["-m", "venv", folder]);
    const flags = ["--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile"];
    await succeed(join(folder, "bin/pip"), ["install", ...flags, "--requirement", requirements]);
    writeFileSync(complete, "");
  }
  return join(folder, "bin", name);
}

export async function succeed(program, args) {
  // Installers need the developer's own mirror and proxy settings.
  const { code, stdout, stderr } = await runProgram(program, args, { env: process.env });
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${stdout}${stderr}`);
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
