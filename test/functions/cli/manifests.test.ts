import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { tempFolder } from "../../support/folders.ts";
import { bumpline, cleanEnv, cliPath, isRunning } from "../../support/processes.ts";

const manifest = `name: Bump to {{ source "version" }}
pipelineid: bump
labels: { team: web }
sources:
  version: { kind: shell, spec: { command: "echo {{ .version }}" } }
targets:
  app: { kind: yaml, spec: { file: app.yaml, key: $.version } }
`;
const project = (files) =>
  tempFolder({
    "updatecli.yaml": manifest,
    "values.yaml": "version: 2.0.0\n",
    "app.yaml": "version: 1.0.0\n",
    ...files,
  });
const read = (folder, file) => readFileSync(join(folder, file), "utf8");

describe("diff and apply", () => {
  it("prints plain steps, a diff and a summary, and writes nothing", async () => {
    const cwd = project();
    const { code, stdout } = await bumpline(["diff", "-v", "values.yaml"], { cwd });
    expect(code).toBe(0);
    expect(stdout).toContain(
      "Bump to 2.0.0 (updatecli.yaml)\n  ✔ source version: 2.0.0\n    │ $ echo 2.0.0\n  ⚠ target app",
    );
    expect(stdout).toContain("\n-version: 1.0.0\n+version: 2.0.0\n");
    expect(stdout).toContain("1 pipeline: 1 would change, 0 succeeded, 0 skipped, 0 failed");
    expect(stdout).not.toContain("\x1b");
    expect(read(cwd, "app.yaml")).toBe("version: 1.0.0\n");
  });

  it("exits 2 on drift only when asked, and 0 once it is applied", async () => {
    const cwd = project();
    const exitOf = async (...args) => (await bumpline([...args, "-v", "values.yaml"], { cwd })).code;
    expect([await exitOf("diff", "--exit-code"), await exitOf("apply"), await exitOf("diff", "--exit-code")]).toEqual([
      2, 0, 0,
    ]);
    expect(read(cwd, "app.yaml")).toBe("version: 2.0.0\n");
  });

  it.each([
    ["--config=updatecli.yaml --debug -i version:\t3.0.0 diff --json"],
    ["pipeline -c updatecli.yaml apply --push=false --clean --disable-version-check --json -i version:\t3.0.0"],
    ["pipeline diff --json -v values.yaml -i version:\t3.0.0 --labels team:web --pipeline-ids other,bump"],
  ])("takes Updatecli's flags in: %s", async (line) => {
    const { stdout } = await bumpline(line.split(" "), { cwd: project() });
    expect(JSON.parse(stdout).pipelines).toMatchObject([
      {
        id: "bump",
        name: "Bump to 3.0.0",
        result: "changed",
        steps: [
          { type: "source", id: "version", kind: "shell", result: "success", value: "3.0.0", error: null, changes: [] },
          { type: "target", id: "app", result: "changed", changes: [{ file: "app.yaml" }] },
        ],
      },
    ]);
  });

  it("runs the other manifests when one cannot be loaded, and exits 1", async () => {
    const cwd = project({ "updatecli.d/bad.yaml": "name: a\nsources: [\n" });
    const { code, stdout, stderr } = await bumpline(["apply", "--json", "-v", "values.yaml"], { cwd });
    expect(code).toBe(1);
    expect(JSON.parse(stdout).pipelines.map(({ result }) => result)).toEqual(["changed", "failed"]);
    expect(stderr).toMatch(/updatecli\.d\/bad\.yaml:\d+: error:/);
  });

  it.each([
    [["diff", "-c", "missing.yaml"], "missing.yaml"],
    [["diff", "-v", "missing.yaml"], "cannot read the values file missing.yaml"],
    [["diff", "--labels", "team:other"], "no pipeline has the given ids and labels"],
    [["diff", "--secrets", "s.yaml"], "SOPS files are not supported"],
    [["diff", "updatecli.d/a.yaml"], "name manifests with --config"],
    [["apply", "--push=maybe"], "Use true or false"],
    [["aply"], "Did you mean apply?"],
    [["diff", "--confg", "x"], "Did you mean --config?"],
    [["compose", "diff", "-f", "updatecli-compose.yaml"], "cannot read updatecli-compose.yaml: no such file"],
  ])("refuses %j", async (args, message) => {
    const { code, stderr } = await bumpline(args, { cwd: project() });
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  });

  it("colours on request, and never passes on a value's control characters", async () => {
    const cwd = project({
      "updatecli.yaml": "sources: { a: { kind: file, spec: { file: odd } } }",
      odd: "\x1b[2Jhi\u202e",
    });
    const { stdout } = await bumpline(["diff"], { cwd, env: { FORCE_COLOR: "1" } });
    expect(stdout).toContain("\x1b[32m✔\x1b[0m source a: \x1b[1m\\x1b[2Jhi\\u202e");
  });

  it("masks the values that are named as secrets, and not those that name one", async () => {
    const cwd = project({
      "updatecli.yaml":
        "name: {{ values . | sortAlpha | join ` ` }}\nsources: { a: { kind: file, spec: { file: app.yaml } } }",
      "values.yaml":
        "secret: a-0123456\nclient_secret: b-0123456\nsecretAccessKey: c-0123456\nexistingSecret: db-login-2",
    });
    expect((await bumpline(["diff", "-v", "values.yaml"], { cwd })).stdout).toContain("*** *** *** db-login-2");
  });

  it("takes a running command down with it when interrupted", async () => {
    const command = "trap '' INT; echo $$ > pid; sleep 60";
    const cwd = project({
      "updatecli.yaml": JSON.stringify({ sources: { a: { kind: "shell", spec: { command } } } }, null, 1),
    });
    const child = spawn(process.execPath, [await cliPath(), "diff"], { cwd, env: cleanEnv() });
    await vi.waitFor(() => expect(read(cwd, "pid")).toMatch(/\n$/), 30_000);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([130, null]);
    await vi.waitFor(() => expect(isRunning(Number(read(cwd, "pid")))).toBe(false), 10_000);
  });
});

describe("validate", () => {
  it("reports every problem with its line, and runs nothing", async () => {
    const text = `sources:
  a: { kind: shell, spec: { command: touch ran, workdr: x } }
targets:
  b: { kind: yaml, spec: { key: a } }
`;
    const cwd = project({ "updatecli.yaml": text });
    const { code, stdout } = await bumpline(["validate"], { cwd });
    expect(code).toBe(1);
    expect(stdout).toMatch(/updatecli\.yaml:2: warning: .*workdr.*workdir/);
    expect(stdout).toMatch(/updatecli\.yaml:4: error: .*file/);
    expect(existsSync(join(cwd, "ran"))).toBe(false);
  });

  it("passes warnings unless it is strict", async () => {
    const cwd = project({ "updatecli.yaml": `${manifest}colour: red\n` });
    expect((await bumpline(["validate"], { cwd })).code).toBe(0);
    const { code, stdout } = await bumpline(["manifest", "validate", "--strict", "--json"], { cwd });
    expect([code, JSON.parse(stdout).valid]).toEqual([1, false]);
  });
});
