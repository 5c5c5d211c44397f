// Lets every npm script work on a fresh clone, and after a pull that changes the dependencies.
// Plain JavaScript: nothing may be installed yet.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);

function packagesIn(lockFile) {
  const path = new URL(lockFile, root);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

/** npm records what it installed in a lock file of its own. Optional packages are those of other platforms. */
function isUpToDate() {
  const wanted = packagesIn("package-lock.json");
  const installed = packagesIn("node_modules/.package-lock.json");
  const isPresent = ([path, { optional }]) => path === "" || optional || path in installed;
  const isLocked = ([path, { version }]) => path in wanted && wanted[path].version === version;
  return Object.entries(wanted).every(isPresent) && Object.entries(installed).every(isLocked);
}

if (!isUpToDate()) {
  console.error("Installing the dependencies of package-lock.json.");
  // Every native part ships prebuilt, so no install script and no compiler is needed.
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  const { status } = spawnSync("npm", ["ci", ...flags], {
    cwd: root,
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  process.exit(status ?? 1);
}
