import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../support/folders.ts";
import { cliPath, runProgram } from "../../support/processes.ts";

/** Each manifest prints about 200 bytes, so one stays within what is written directly, and 500 overfill a pipe. */
function project(count) {
  const files = Array.from({ length: count }, (_, at) => {
    const name = String(at).padStart(3, "0");
    const target = `{ kind: yaml, spec: { file: data/${name}.yaml, key: $.version, value: 2.0.0-é } }`;
    return [
      [`updatecli.d/${name}.yaml`, `name: Bump ${name}\ntargets:\n  pin: ${target}\n`],
      [`data/${name}.yaml`, "version: 1.0.0\n"],
    ];
  });
  return tempFolder(Object.fromEntries(files.flat()));
}

/** Runs a line of shell in which `bumpline` is the built command. */
async function shell(line, cwd) {
  const script = `bumpline() { "$NODE" "$CLI" "$@" -c updatecli.d; }; ${line}`;
  return runProgram("/bin/sh", ["-c", script], { cwd, env: { NODE: process.execPath, CLI: await cliPath() } });
}

test.each([1, 500])("the output of %d manifests is the same in a file, a pipe and a late reader", async (count) => {
  const cwd = project(count);
  const { stdout } = await shell("bumpline diff", cwd);
  expect(stdout.match(/^\+version: 2\.0\.0-é$/gm)).toHaveLength(count);
  expect(stdout).toMatch(/\n\d+ pipelines?: .*\n$/);
  for (const line of ["bumpline diff >out; cat out", "bumpline diff 2>&1 | { sleep 1; cat; }"]) {
    expect((await shell(line, cwd)).stdout, line).toBe(stdout);
  }
});

test.each([
  [1, "| true"],
  [500, "| head -n 1"],
  [1, ">&-"],
])("%d manifests are all applied when the output ends in `%s`", async (count, reader) => {
  const cwd = project(count);
  const { stderr } = await shell(`{ bumpline apply; echo "exit $?" >&2; } ${reader}`, cwd);
  expect(stderr).toBe("exit 0\n");
  const last = `data/${String(count - 1).padStart(3, "0")}.yaml`;
  expect(readFileSync(join(cwd, last), "utf8")).toBe("version: 2.0.0-é\n");
});

test.runIf(existsSync("/dev/full"))(
  "output that cannot be written fails the command, once its work is done",
  async () => {
    const cwd = project(3);
    const { code, stderr } = await shell("bumpline apply >/dev/full", cwd);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: the output cannot be written: ENOSPC.*\n$/)]);
    expect(readFileSync(join(cwd, "data/002.yaml"), "utf8")).toBe("version: 2.0.0-é\n");
  },
);

test.runIf(existsSync("/dev/full"))("a report that cannot be written is a failure, and not drift", async () => {
  expect((await shell("bumpline diff --exit-code --json >/dev/full", project(1))).code).toBe(1);
});
