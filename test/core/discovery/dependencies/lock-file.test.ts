/** What happens around a lock file's tool. The real tools run in test/servers/lock-files.servers.ts. */
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { runSteps } from "../../../../core/engine/scheduler.ts";
import { planRun } from "../../../../core/hosted/run/plan.ts";
import { requestRun } from "../../../../core/hosted/run/queue.ts";
import { createHost } from "../../../../core/hosted/runtime/host.ts";
import { startCrates } from "../../../stand-ins/crates.ts";
import { startGitHub } from "../../../stand-ins/github/index.ts";
import { startGoProxy } from "../../../stand-ins/go.ts";
import { startNpm } from "../../../stand-ins/npm.ts";
import { tempFolder } from "../../../support/folders.ts";
import { runManifests } from "../../../support/manifests.ts";
import { cleanEnv } from "../../../support/processes.ts";
import { startService, useTables } from "../../hosted/service.ts";
import { discover } from "../support.ts";

const versions = { "1.0.0": "2021-01-01", "1.1.0": "2021-01-02" };
const [npm, crates, github] = await Promise.all([
  startNpm({ a: { latest: "1.1.0", versions }, b: { latest: "1.1.0", versions } }),
  startCrates({ gizmo: { versions } }),
  startGitHub(),
]);
afterAll(() => Promise.all([npm.close(), crates.close(), github.close()]));

const FILES = { "package.json": '{"dependencies": {"a": "^1.0.0", "b": "^1.0.0"}}\n', "bun.lock": "old\n" };
const CRAWLERS = `crawlers: { npm: { url: "${npm.url}" } }`;
const MANIFEST = `name: all\nautodiscovery: { ${CRAWLERS} }`;

function withTool(name, script) {
  const folder = tempFolder({ [name]: `#!/bin/sh\n${script}\n` });
  chmodSync(join(folder, name), 0o755);
  return { PATH: `${folder}:${process.env.PATH}` };
}

/** It locks whatever package.json holds, and fails half-way for the new version of `b`. */
const bun = withTool(
  "bun",
  `echo "$* $(cat package.json)" > bun.lock; ! grep -q '"b": "^1.1' package.json || { echo conflict >&2; exit 1; }`,
);
const WITH_NEW_A = FILES["package.json"].replace("1.0.0", "1.1.0");
const editsIn = ({ pipelines }) => pipelines.flatMap(({ steps }) => steps.filter(({ type }) => type === "target"));

it("keeps an edit with its lock file, and neither when the tool fails", async () => {
  const { read, report } = await runManifests(MANIFEST, { files: FILES, env: bun });
  const [a, b] = editsIn(report);
  expect(a).toMatchObject({
    kind: "shell",
    result: "changed",
    changes: [{ file: "package.json" }, { file: "bun.lock" }],
  });
  expect(b).toMatchObject({ result: "failed", error: expect.stringMatching(/left as it was.*conflict/) });
  expect([read("package.json"), read("bun.lock")]).toEqual([
    WITH_NEW_A,
    `install --lockfile-only --ignore-scripts ${WITH_NEW_A}`,
  ]);
});

it("does the same on a branch", async () => {
  const repository = github.addRepository("acme/locked");
  repository.commit(FILES);
  github.addToken("token");
  const scm = `{ kind: git, spec: { url: "${github.url}/acme/locked.git", branch: main, username: me, password: token } }`;
  await runManifests(`name: all\nscms: { app: ${scm} }\nautodiscovery: { scmid: app, ${CRAWLERS} }`, { env: bun });
  const published = Object.keys(FILES).map((path) => String(repository.git(["show", `main:${path}`])).trim());
  expect(published).toEqual([WITH_NEW_A.trim(), `install --lockfile-only --ignore-scripts ${WITH_NEW_A.trim()}`]);
});

it("shows the edit in a diff, and runs no tool", async () => {
  const { read, report } = await runManifests(MANIFEST, { files: FILES, env: bun, mode: "diff" });
  expect(editsIn(report).map(({ result, changes }) => [result, changes.length])).toEqual(Array(2).fill(["changed", 1]));
  expect(Object.keys(FILES).map(read)).toEqual(Object.values(FILES));
});

it.each(["diff", "apply"])("%s holds the dependency back when the tool is missing", async (mode) => {
  const { read, report } = await runManifests(MANIFEST, { files: FILES, env: { PATH: tempFolder() }, mode });
  expect(editsIn(report)[0]).toMatchObject({
    result: "skipped",
    message: "a 1.1.0 is held back: bun is not installed, and bun.lock would be out of step",
    changes: [],
  });
  expect(read("package.json")).toBe(FILES["package.json"]);
});

it.each([
  ["1.0.0", "changed"],
  ["1.1.0", "success"],
  ["1.2.0", "success"],
])("a crate locked at %s within an unchanged range gives %s", async (locked, result) => {
  const files = {
    "Cargo.toml": '[package]\nname = "app"\n[dependencies]\ngizmo = "1"\n',
    "Cargo.lock": `[[package]]\nname = "gizmo"\nversion = "${locked}"\n`,
  };
  const manifest = `name: all\nautodiscovery: { crawlers: { cargo: { registries: { crates-io: { url: "${crates.url}/index" } } } } }`;
  const { steps, read } = await runManifests(manifest, { files, env: withTool("cargo", 'echo "$*" >> Cargo.lock') });
  expect([steps.edit.result, read("Cargo.lock").endsWith("update gizmo@1 --precise 1.1.0\n")]).toEqual([
    result,
    result === "changed",
  ]);
});

it.each([
  ["lib/Cargo.toml", '[package]\nname = "lib"\n[dependencies]\ngizmo = "=1.0.0"\n'],
  ["Cargo.toml", '[workspace.dependencies]\ngizmo = "=1.0.0"\n'],
])("refreshes the lock file of another workspace that uses %s by its path", async (path, text) => {
  const entry = '[[package]]\nname = "lib"\nversion = "0.1.0"\n';
  const locks = { "fuzz/Cargo.lock": entry, "demo/Cargo.lock": `${entry}source = "registry+x"\n` };
  const files = { "lib/Cargo.toml": '[package]\nname = "lib"\n', [path]: text, ...locks };
  const manifest = `name: all\nautodiscovery: { crawlers: { cargo: { registries: { crates-io: { url: "${crates.url}/index" } } } } }`;
  const { read } = await runManifests(manifest, { files, env: withTool("cargo", 'echo "$*" > Cargo.lock') });
  expect(Object.keys(locks).map(read)).toEqual(["update --workspace\n", locks["demo/Cargo.lock"]]);
});

it("finds a module again after go mod tidy has raised it and moved its line", async () => {
  const modules = { "v1.0.0": "2021-01-01", "v1.2.0": "2021-01-02" };
  const proxy = await startGoProxy({ "x.test/a": modules, "x.test/b": modules });
  const goMod = (a, b) => `require (\n\tx.test/a ${a}\n\tx.test/b ${b}\n)\n`;
  const go = withTool("go", `text=$(sed 's/b v1.0.0/b v1.1.0/' go.mod); printf '\\n%s\\n' "$text" > go.mod`);
  const { read } = await runManifests("name: all\nautodiscovery: { crawlers: { golang: {} } }", {
    files: { "go.mod": goMod("v1.0.0", "v1.0.0"), "go.sum": "" },
    env: { ...go, GOPROXY: proxy.url },
  }).finally(proxy.close);
  expect(read("go.mod")).toBe(`\n\n${goMod("v1.2.0", "v1.2.0")}`);
});

it("tidies the modules that use an updated one by its folder", async () => {
  const proxy = await startGoProxy({ "x.test/a": { "v1.0.0": "2021-01-01", "v1.2.0": "2021-01-02" } });
  const replace = "replace x.test/lib => ../lib/\n";
  const files = {
    "lib/go.mod": "require x.test/a v1.0.0\n",
    "my app/go.mod": `require x.test/lib v0.0.0\n${replace}`,
    "other/go.mod": replace,
  };
  const sums = ["lib/go.sum", "my app/go.sum", "other/go.sum"];
  const { read } = await runManifests("name: all\nautodiscovery: { crawlers: { golang: {} } }", {
    files: { ...files, ...Object.fromEntries(sums.map((path) => [path, ""])) },
    env: { ...withTool("go", "cat ../lib/go.mod > go.sum"), GOPROXY: proxy.url },
  }).finally(proxy.close);
  expect(sums.map(read)).toEqual(["require x.test/a v1.2.0\n", "require x.test/a v1.2.0\n", ""]);
});

it.each([
  ["yarn.lock", '"b@npm:a@^1.0.0", a@~1.0.0:\r\n  version "1.2.0"\r\n'],
  ["yarn.lock", '"a@npm:1, a@npm:^1.0.0":\n  version: 1.2.0\n'],
  ["package-lock.json", '"node_modules/a": {\r\n  "version": "1.2.0"'],
  ["package-lock.json", '"node_modules/b": {\n  "name": "a",\n  "version": "1.2.0"'],
  ["pnpm-lock.yaml", "packages:\n  a@1.2.0:\n"],
  ["pnpm-lock.yaml", "packages:\n  /a/1.2.0_b@1.0.0:\n"],
  ["bun.lock", '  "a": ["a@1.2.0", ""],\n  "x/a": ["a@2.0.0", ""],\n  "y/a": ["a@1.0.0", ""],\n'],
])("does not lower what %s holds: %j", async (name, text) => {
  const files = { "package.json": '{"dependencies": {"a": "^1.0.0"}}', [name]: text };
  const { steps, read } = await runManifests(MANIFEST, { files, env: { PATH: tempFolder() } });
  expect([steps.edit.result, read("package.json")]).toEqual(["success", files["package.json"]]);
});

it("reads a package that pdm.lock repeats for its extras as one", async () => {
  const files = { "pyproject.toml": PROJECT, "pdm.lock": '[[package]]\nname = "a"\nversion = "1"\n'.repeat(2) };
  expect((await discover(files, "pyproject")).dependencies).toMatchObject([{ locked: "1" }]);
});

describe("in a hosted run", () => {
  const newTable = useTables();
  async function hosted(name, files, env) {
    const repository = github.addRepository(`acme/${name}`, { files });
    const secrets = { GITHUB_TOKEN: github.addToken(`${name}-token`) };
    const service = await startService(newTable(), { env: { ...github.env, BUMPLINE_ALLOWED_HOSTS: npm.url, ...env } });
    const scm = `{ kind: github, spec: { owner: acme, repository: ${name} } }`;
    const manifest = `name: all\npipelineid: all\nscms: { app: ${scm} }\nautodiscovery: { scmid: app, ${CRAWLERS} }`;
    await service.push("p", manifest, { mode: "apply", secrets });
    return { repository, ...service };
  }

  it("publishes the lock file with the edit, and not the tool's own rewriting of it", async () => {
    const text = '{"dependencies": {"a": "^1.0.0"}}\n';
    const sorting = withTool("bun", "cat package.json > bun.lock; echo sorted > package.json");
    const { repository, run } = await hosted("behind", { "package.json": text, "bun.lock": "" }, sorting);
    expect((await run("p")).steps.edit).toMatchObject({ result: "changed" });
    const published = Object.keys(FILES).map((path) => repository.git(["show", `updatecli_main_all:${path}`]));
    expect(published).toEqual(Array(2).fill(text.replace("1.0.0", "1.1.0").trim()));
  });

  it("needs no task while everything is up to date", async () => {
    const files = { ...FILES, "package.json": FILES["package.json"].replaceAll("1.0.0", "1.1.0") };
    const { platform } = await hosted("current", files);
    const idle = { ...platform, executor: { start: async () => {}, isAlive: async () => true } };
    const { id } = await requestRun(idle, "p", { type: "manual" });
    const env = cleanEnv({ ...github.env, BUMPLINE_ALLOWED_HOSTS: npm.url });
    const run = await planRun(idle, id, createHost({ env, folder: tempFolder() }));
    await runSteps(run, { accept: (node) => run.graph.nodes[node].reach !== "process" });
    expect([...(await run.journal.statuses()).values()]).toEqual(Array(4).fill("success"));
  });
});

const PACKAGE = '{"dependencies": {"a": "1.0.0"}}';
const CRATE = '[dependencies]\na = "1"\n';
const PROJECT = '[project]\ndependencies = ["a==1"]\n';

it.each([
  [
    "npm",
    "libs/x/package.json",
    PACKAGE,
    { "package.json": '{"workspaces": ["{apps,libs}/*"]}', "yarn.lock": "" },
    "../../yarn.lock",
  ],
  ["npm", "docs/package.json", PACKAGE, { "package.json": '{"workspaces": ["libs/*"]}', "yarn.lock": "" }, undefined],
  [
    "npm",
    "a/b/package.json",
    PACKAGE,
    { "pnpm-workspace.yaml": "packages: ['**', '!a/c']", "pnpm-lock.yaml": "" },
    "../../pnpm-lock.yaml",
  ],
  [
    "npm",
    "a/c/package.json",
    PACKAGE,
    { "pnpm-workspace.yaml": "packages: ['**', '!a/c']", "pnpm-lock.yaml": "" },
    undefined,
  ],
  ["cargo", "x/Cargo.toml", CRATE, { "Cargo.toml": "[workspace]\n", "Cargo.lock": "" }, "../Cargo.lock"],
  ["cargo", "x/y/Cargo.toml", CRATE, { "Cargo.toml": '[workspace]\nexclude = ["x"]\n', "Cargo.lock": "" }, undefined],
  [
    "pyproject",
    "x/pyproject.toml",
    PROJECT,
    { "pyproject.toml": '[tool.uv.workspace]\nmembers = ["*"]\n', "uv.lock": "" },
    "../uv.lock",
  ],
  ["pyproject", "x/pyproject.toml", PROJECT, { "pyproject.toml": "", "uv.lock": "" }, undefined],
  ["golang", "x/go.mod", "require a v1.0.0\n", { "x/go.sum": "" }, "go.sum"],
  ["golang", "go.mod", "go 1.16\n", { "go.sum": "" }, "go.sum"],
  ["golang", "go.mod", "go 1.17\n", { "go.sum": "" }, undefined],
  [
    "terraform",
    "m/a.tf",
    'module "a" {\nsource = "a/b/c"\nversion = "1.0.0"\n}',
    { "x/a.tf": 'module "m" { source = "../m" }', "x/.terraform.lock.hcl": "" },
    "x/.terraform.lock.hcl",
  ],
])("%s finds the lock file of %s", async (crawler, path, text, others, lockFile) => {
  const [dependency] = (await discover({ [path]: text, ...others }, crawler)).dependencies;
  expect(dependency.steps?.({}).targets.edit.spec.changedif.spec.files[0]).toBe(lockFile);
});
