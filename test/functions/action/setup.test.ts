import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { oneStep } from "../../bench/workloads.ts";
import { built } from "../../support/built.ts";
import { tempFolder } from "../../support/folders.ts";
import { runProgram } from "../../support/processes.ts";

const action = parse(readFileSync(new URL("../../../setup/action.yml", import.meta.url), "utf8"));
let main;

beforeAll(async () => {
  const checkout = join(tempFolder(), "the runner's $folder");
  for (const name of ["setup", "cli"]) cpSync(await built(name), join(checkout, "dist", name), { recursive: true });
  main = join(checkout, "setup", action.runs.main);
});

async function setUp(inputs = {}, files = {}) {
  const cwd = tempFolder({ ...files, path: "" });
  const variables = Object.keys(action.inputs).map((name) => [`INPUT_${name.toUpperCase()}`, inputs[name] ?? ""]);
  const env = { ...Object.fromEntries(variables), GITHUB_PATH: join(cwd, "path"), RUNNER_TEMP: tempFolder() };
  const result = await runProgram(process.execPath, [main], { cwd, env });
  return { ...result, added: readFileSync(env.GITHUB_PATH, "utf8").trim() };
}

test("both names run with no Node on the job's path, and a run writes the job's summary", async () => {
  const { code, added } = await setUp();
  expect(code).toBe(0);
  const cwd = tempFolder({ ...oneStep, summary: "An earlier line" });
  const env = { PATH: added, GITHUB_STEP_SUMMARY: join(cwd, "summary") };
  const job = await runProgram("/bin/sh", ["-ec", "bumpline validate; updatecli pipeline apply"], { cwd, env });
  expect(job).toMatchObject({ code: 0, stderr: "" });
  expect(readFileSync(join(cwd, "app.yaml"), "utf8")).toBe("version: 2.0.0\n");
  expect(readFileSync(env.GITHUB_STEP_SUMMARY, "utf8")).toMatch(/^An earlier line\n## .*1 changed.*\+version: 2.0.0/s);
});

test.each([
  [{ version: "v0.98.1" }, {}, 0, /^Bumpline/],
  [{ version: "v0.130.0", "version-file": "missing" }, {}, 0, /^::warning::.*v0\.130\.0.*0\.120/],
  [{ "version-file": ".tool-versions" }, { ".tool-versions": "go 1.22.0\r\nupdatecli 0.100.0\r\n" }, 0, /^Bumpline/],
  [{ "version-file": "pinned" }, { pinned: "\uFEFFv1.0.0\n" }, 0, /^::warning::/],
  [{ "version-file": "pinned" }, { pinned: "" }, 1, /^::error::pinned holds no version/],
  [{ "version-file": "missing" }, {}, 1, /^::error::.*missing/],
])("takes %j with %j", async (inputs, files, code, said) => {
  expect(await setUp(inputs, files)).toMatchObject({ code, stdout: expect.stringMatching(said) });
});
