import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { parseGitmodules } from "../../../../core/clients/git/submodules.ts";
import { pin, setUp } from "../support.ts";

const gitmodules = (path, url) => `[submodule "a"]\n\tpath = ${path}\n\turl = ${url}\n`;
const read = (file) => ({ kind: "yaml", scmid: "site", spec: { file, key: "$.v" } });
const addSubmodule = (repository, path, sha) =>
  repository.git(["fast-import", "--quiet"], {
    input: `commit refs/heads/main\ncommitter a <a@example.com> 0 +0000\ndata 0\nfrom main^0\nM 160000 ${sha} ${path}\n`,
  });

/** `site` has `tool` as vendor/tool, which has a private repository as `inner`. Both have moved on since. */
async function withSubmodules(kind) {
  const link = (content) => ({ content, mode: "120000" });
  const files = { ".gitmodules": gitmodules("vendor/tool", "../tool.git"), linked: link("vendor/tool/v.yaml") };
  const world = await setUp({ kind, files });
  const { github, tool, site } = world;
  const inner = github.addRepository("other/inner", { private: true, files: { "v.yaml": "v: deep\n" } });
  const url = `${github.url}/other/inner`;
  tool.commit({ ".gitmodules": gitmodules("inner", url), "v.yaml": "v: pinned\n", out: link("../../pins.yaml") });
  addSubmodule(tool, "inner", inner.git(["rev-parse", "main"]));
  addSubmodule(site, "vendor/tool", tool.git(["rev-parse", "main"]));
  for (const repository of [tool, inner]) repository.commit({ "v.yaml": "v: later\n" });
  return world;
}

describe.each(["github", "git"])("a submodule of a %s scm", (kind) => {
  it("is read at its pinned commit", async () => {
    const { run, manifest } = await withSubmodules(kind);
    const paths = ["vendor/tool/v.yaml", "linked", "./vendor/tool//inner/v.yaml"];
    const sources = Object.fromEntries(paths.map((path, at) => [`s${at}`, read(path)]));
    const spec = { file: "vendor/tool/*.yaml", searchpattern: true, key: "$.v", value: "pinned" };
    const conditions = { all: { ...read(""), disablesourceinput: true, spec } };
    const { steps, requests } = await run(manifest({ sources, conditions, targets: {} }));
    expect(Object.values(steps).map(({ error, value, result }) => error ?? (value || result))).toEqual([
      "pinned",
      "pinned",
      "deep",
      "success",
    ]);
    expect(requests.every(({ path }) => path.startsWith("/api/"))).toBe(kind === "github");
  });

  it("is not written to, left through a link, or read when the scm says so", async () => {
    const { run, manifest } = await withSubmodules(kind);
    const edit = (file) => pin("v", "2", { spec: { file, key: "v", value: "2" } });
    const targets = { a: edit("vendor/tool/v.yaml"), b: edit("linked"), c: edit("vendor/tool/out") };
    const { steps, writes } = await run(manifest({ targets }));
    const causes = Object.values(steps).map(
      ({ error }) => /is in the submodule vendor\/tool|leads out/.exec(error)?.[0],
    );
    expect([causes, writes]).toEqual([[...Array(2).fill("is in the submodule vendor/tool"), "leads out"], []]);
    const without = await run(manifest({ scm: { submodules: false }, sources: { a: read("linked") }, targets: {} }));
    expect(without.steps.a.error).toContain("submodules: false");
  });
});

it.each([
  '\uFEFF[submodule "a"]\r\n\tpath = lib/a\r\n\turl = ../a.git\r\n',
  '[Submodule "a]\\"b"] Path="lib/a; #1" ; note\nURL = https://a.example/\\\na.git # note\n',
  '[submodule "a"]\npath = old\n[other]\nurl = no\n[submodule "a"]\n# url = no\nurl = git@a.example:a\npath = a b\n',
])("the .gitmodules %j is read as git reads it", (input) => {
  const value = (key) =>
    execFileSync("git", ["config", "-zf-", "--get-regexp", `^submodule.*${key}$`], { input, encoding: "utf8" })
      .split(/[\0\n]/)
      .at(-2);
  expect([...parseGitmodules(input)]).toEqual([[value("path"), value("url")]]);
});
