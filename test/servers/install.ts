/** Installs the servers that are missing: Debian's packages into the system, and the rest into `.cache/servers`. */
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findProgram, SYSTEM_PROGRAMS, TOOLS } from "./tools.ts";

const run = (program, ...args) => execFileSync(program, args, { stdio: "inherit" });

function installPackages(packages) {
  if (!findProgram("apt-get")) throw new Error(`install these, or their like on your system: ${packages.join(" ")}`);
  const asRoot = (...command) => run(...(process.getuid() === 0 ? command : ["sudo", ...command]));
  // Debian starts a server as it installs it, on every interface, unless this script says no.
  const policy = "/usr/sbin/policy-rc.d";
  const hasPolicy = existsSync(policy);
  if (!hasPolicy) asRoot("sh", "-c", `printf '#!/bin/sh\\nexit 101\\n' > ${policy} && chmod +x ${policy}`);
  try {
    asRoot("apt-get", "update", "-qq");
    asRoot(
      "env",
      "DEBIAN_FRONTEND=noninteractive",
      "apt-get",
      "install",
      "-y",
      "-qq",
      "--no-install-recommends",
      ...packages,
    );
  } finally {
    if (!hasPolicy) asRoot("rm", policy);
  }
}

function installTools() {
  const source = fileURLToPath(new URL("tools", import.meta.url));
  const wanted = ["package.json", "requirements.txt"].map((name) => readFileSync(join(source, name), "utf8")).join("");
  const stamp = join(TOOLS, "installed");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  rmSync(TOOLS, { recursive: true, force: true });
  mkdirSync(TOOLS, { recursive: true });
  cpSync(source, TOOLS, { recursive: true });
  // The `node` package fetches its program in an install script.
  run("npm", "install", "--prefix", TOOLS, "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error");
  run("npm", "rebuild", "--prefix", TOOLS, "--ignore-scripts=false", "--loglevel=error", "node");
  run("python3", "-m", "venv", join(TOOLS, "python"));
  run(
    join(TOOLS, "python/bin/pip"),
    "install",
    "-q",
    "--disable-pip-version-check",
    "-r",
    join(TOOLS, "requirements.txt"),
  );
  writeFileSync(stamp, wanted);
}

const missing = Object.entries(SYSTEM_PROGRAMS).flatMap(([program, name]) => (findProgram(program) ? [] : [name]));
// Debian's Python cannot make a virtual environment without this package, which also brings Python itself.
if (spawnSync("python3", ["-c", "import ensurepip"]).status !== 0) missing.push("python3-venv");
if (missing.length > 0) installPackages(missing);
installTools();
