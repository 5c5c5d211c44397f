import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../support/folders.ts";
import { runProgram } from "../support/processes.ts";

const script = readFileSync(new URL("../../scripts/ensure-installed.mjs", import.meta.url), "utf8");
const lock = (packages) => JSON.stringify({ packages });
const wanted = { "": {}, a: { version: "2.0.0" }, "for-windows": { version: "1.0.0", optional: true } };

test.each([
  ["nothing is installed", undefined, "ci"],
  ["a package is missing", {}, "ci"],
  ["a version has changed", { a: { version: "1.0.0" } }, "ci"],
  ["a package was removed", { a: { version: "2.0.0" }, b: { version: "1.0.0" } }, "ci"],
  ["all but another platform's packages are there", { a: { version: "2.0.0" } }, ""],
])("when %s", async (_, installed, command) => {
  const folder = tempFolder({
    "scripts/ensure-installed.mjs": script,
    "package-lock.json": lock(wanted),
    "bin/npm": '#!/bin/sh\necho "npm $1"',
    ...(installed && { "node_modules/.package-lock.json": lock(installed) }),
  });
  chmodSync(join(folder, "bin/npm"), 0o755);
  const env = { PATH: join(folder, "bin") };
  const { code, stderr } = await runProgram(process.execPath, [join(folder, "scripts/ensure-installed.mjs")], { env });
  expect([code, /^npm (.*)/m.exec(stderr)?.[1] ?? ""]).toEqual([0, command]);
});
