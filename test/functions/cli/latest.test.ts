import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { started } from "../../core/kinds/remote/support.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { startNpm } from "../../stand-ins/npm.ts";
import { tempFolder } from "../../support/folders.ts";
import { bumpline } from "../../support/processes.ts";
import { startService } from "../../support/service.ts";

let github;
let tool;
const latest = (args, env, cwd) => bumpline(["latest", ...args], { env: { ...github.env, ...env }, cwd });

beforeAll(async () => {
  github = await startGitHub();
  github.addToken("a-token-of-mine");
  tool = github.addRepository("acme/tool");
  addReleases(tool, ["v2.0.0", "v1.5.0"]);
  addTags(tool, ["0.0.7"]);
  addTags(github.addRepository("acme/secret", { private: true }), ["v7.0.0"]);
});
afterAll(() => github.close());

test("prints the tag alone, and the hint on standard error, in at most three requests", async () => {
  const before = github.requests.length;
  expect(await latest(["acme/tool"])).toMatchObject({
    code: 0,
    stdout: "0.0.7\n",
    stderr: expect.stringMatching(/^hint: .*v2\.0\.0/),
  });
  expect(github.requests.length - before).toBeLessThanOrEqual(3);
});

test.each([
  ["--releases-only acme/tool", "v1.5.0"],
  ["acme/tool --releases-only --sort-tags=true", "v2.0.0"],
  ["acme/tool --type release --type prerelease", "v1.5.0"],
  ["acme/tool --kind semver --pattern ~1 --format text", "v1.5.0"],
])("latest %s", async (args, tag) => {
  expect(await latest(args.split(" "))).toMatchObject({ code: 0, stdout: `${tag}\n` });
});

test.each([".git/", "/releases/tag/v2.0.0", "?tab=readme"])("an address on GitHub may end in %s", async (tail) => {
  expect((await latest([`${github.url}/acme/tool${tail}`, "--releases-only"])).stdout).toBe("v1.5.0\n");
});

test("--json prints the endpoint's answer", async () => {
  const { stdout } = await latest(["acme/tool", "--json", "--type=release"]);
  expect(JSON.parse(stdout)).toMatchObject({
    repository: "acme/tool",
    tag: "v1.5.0",
    version: "1.5.0",
    sha: tool.resolve("v1.5.0"),
  });
});

test("reads a git URL without showing its password, and a local repository with its dates", async () => {
  const url = `${github.url.replace("//", "//me:a-token-of-mine@")}/acme/secret.git`;
  const { stdout } = await latest([url, "--json"]);
  expect(JSON.parse(stdout)).toMatchObject({ repository: `${github.url}/acme/secret.git`, tag: "v7.0.0" });
  expect((await latest([".", "--kind=latest"], {}, tool.directory)).stdout).toBe("v1.5.0\n");
  expect((await latest([tool.directory, "--releases-only"])).stderr).toContain("releases need a repository on GitHub");
});

test.each([
  [["acme/tool", "--prefix=x"], 'has no tags matching "x*"'],
  [["acme/tool", "--kind=newest"], "kind: "],
  [["acme/missing"], "for the folder, write ./acme/missing"],
  [["tool"], "write OWNER/REPO"],
  [[], "missing required argument"],
])("latest %j fails", async (args, message) => {
  const result = await latest(args, {}, tempFolder({ "acme/missing/README": "" }));
  expect(result).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining(message) });
});

test("serve keeps its lists over a restart, and latest uses it while it runs", async () => {
  const env = { ...github.env, BUMPLINE_DATA: tempFolder() };
  const first = await startService(env);
  expect(await (await fetch(`${first.url}/v1/latest/acme/tool?prefix=v&format=text`)).text()).toBe("v2.0.0");
  expect(await first.stop("SIGINT")).toBe(0);
  expect(first.output()).toContain(`${first.url}/v1/latest/`);

  const second = await startService(env);
  const viaService = { BUMPLINE_URL: second.url };
  try {
    const before = github.requests.length;
    expect(await latest(["acme/tool", "--kind=stable"], viaService)).toMatchObject({ stdout: "v2.0.0\n", stderr: "" });
    expect(github.requests).toHaveLength(before);
    expect((await latest(["acme/secret"], { ...viaService, GITHUB_TOKEN: "a-token-of-mine" })).stdout).toBe("v7.0.0\n");
    const taken = { ...github.env, BUMPLINE_DATA: tempFolder(), PORT: new URL(second.url).port };
    expect(await bumpline(["serve"], { env: taken })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("in use"),
    });
  } finally {
    await second.stop();
  }
  expect(await latest(["acme/tool", "--kind=stable"], viaService)).toMatchObject({
    stdout: "v2.0.0\n",
    stderr: expect.stringContaining("BUMPLINE_URL"),
  });
});

test("prints a package's version, from the service if it has it, and a file's URL", async () => {
  const npm = await started(startNpm({ tool: { latest: "1.2.0", versions: { "1.2.0": "", "2.0.0": "" } } }));
  const other = await started(startNpm({ tool: { latest: "5.0.0", versions: { "5.0.0": "" } } }));
  const service = await startService({ ...github.env, BUMPLINE_LOOKUP_HOSTS: new URL(npm.url).host });
  onTestFinished(() => service.stop());
  const ask = (registry) => latest(["npm:tool", "--registry", registry.url], { BUMPLINE_URL: service.url });
  for (const _time of [1, 2]) expect(await ask(npm)).toMatchObject({ code: 0, stdout: "1.2.0\n" });
  expect(npm.requests).toHaveLength(1);
  expect(await ask(other)).toMatchObject({ stdout: "5.0.0\n", stderr: "" });

  addReleases(github.addRepository("acme/files"), [{ name: "v1", assets: ["a.tgz"] }, "v2"]);
  const { stdout } = await latest(["acme/files", "--asset=*.tgz", "--format=redirect"]);
  expect(stdout).toBe(`${github.url}/acme/files/releases/download/v1/a.tgz\n`);
});
