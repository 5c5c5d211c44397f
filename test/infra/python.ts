import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/aws/assembly.ts";
import { runProgram } from "../support/processes.ts";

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

async function succeed(program, args) {
  // pip needs the developer's own index and proxy settings.
  const { code, stdout, stderr } = await runProgram(program, args, { env: process.env });
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${stdout}${stderr}`);
}
