/** Runs the tests of the built bundles and of the installed package under the Node that is deployed. */
import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { node24 } from "./support/aws/tools.ts";

const BUNDLE_TESTS = ["action/", "api/handlers", "cli/", "library/", "pipeline/", "task/"];

const bin = await node24();
const options = { stdio: "inherit", env: { ...process.env, PATH: bin + delimiter + process.env.PATH } };
const files = [...BUNDLE_TESTS.map((path) => `test/functions/${path}`), "test/package/"];
const vitest = ["node_modules/vitest/vitest.mjs", "run", "--project", "main", "--project", "package"];
const asked = process.argv.slice(2);
spawnSync("node", ["--version"], options);
process.exitCode =
  spawnSync(join(bin, "node"), [...vitest, ...(asked.length > 0 ? asked : files)], options).status ?? 1;
