import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { runInFolder } from "../../../functions/library/folder/run.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { tempFolder } from "../../support/folders.ts";
import { bumpline, cleanEnv } from "../../support/processes.ts";

const github = await startGitHub();
afterAll(() => github.close());
const MANIFEST = "updatecli.d/helm.yaml";

addReleases(github.addRepository("helm/helm"), [
  "v3.9.0",
  "sdk-v0.1.0",
  "v4.10.2",
  "sdk-v0.2.0",
  "v5.0.0-rc.1",
  "v3.9.1",
]);
addReleases(github.addRepository("k3s-io/k3s"), ["v1.30.1+k3s1", "v1.31.0+k3s2"]);
const tagsOnly = github.addRepository("jqlang/jq");
addTags(tagsOnly, ["jq-1.6", "jq-1.7.1", "jq-1.8rc1"]);
addTags(github.addRepository("acme/unreleased"), ["nightly"]);

function project(files) {
  const cwd = tempFolder(files);
  return {
    cwd,
    run: (...args) => bumpline(args, { cwd, env: github.env }),
    read: (path) => readFileSync(join(cwd, path), "utf8"),
  };
}

it("writes a manifest that validates and whose diff is the one line", async () => {
  const values = "chart: 0.3.1\nimage:\n  repository: alpine/helm\n  tag: v3.9.0 # pinned\n";
  const { run, read } = project({ "values.yaml": values });
  const { code, stdout } = await run("init", "helm/helm", "values.yaml");
  expect([code, stdout]).toEqual([0, expect.stringContaining(`${MANIFEST}: values.yaml:4 ($.image.tag, now 3.9.0)`)]);
  expect((await run("validate", "--strict")).code).toBe(0);
  expect((await run("diff")).stdout).toMatch(/- {2}tag: v3.9.0 # pinned\n.*\+ {2}tag: v4.10.2 # pinned\n/);
  expect(read("values.yaml")).toBe(values);
});

describe("finds the place and keeps its spelling", () => {
  // «old|new» marks what must change.
  it.each([
    ["v.yaml", "kubectl: 1.30.0\nhelmVersion: «3.8.0|4.10.2»\n"],
    ["v.yaml", "a: 1.0.0\nb: '«3.9.0|4.10.2»'\n"],
    ["v.yaml", "tools:\n- {name: kind, version: 3.9.0}\n- {name: helm, version: «3.9.0|4.10.2»}\n"],
    ["v.yaml", "a: 1\n---\nx.io/it's {{x}}: [alpine/helm:«3.9.0|4.10.2»]\n"],
    ["v.yaml", "a: &v «3.9.0|4.10.2»\nb: *v\nhost: 10.0.0.1\n"],
    ["v.yaml", "apiVersion: apps/v1\nuses: helm/setup@v«3|4»\n"],
    ["v.yaml", "line: '«3.9|4.10»'\n"],
    ["v.yaml", "sdk: sdk-v«0.1.0|0.2.0»\n"],
    ["v.yaml", "run: |\n  get v«3.9.0|4.10.2»/helm-«3.9.0|4.10.2».tgz\n"],
    ["v.yaml", '{{- if .a }}\ntag: {{ .tag | default "«3.9.0|4.10.2»" }}\n{{- end }}\n'],
    ["v.yaml", "helm: 3.9.0\nimage: {tag: «latest|v4.10.2»}\n", "--key", "image.tag"],
    ["v.yaml", "a: 3.9.0\nb: «3.9.0|4.10.2»\n", "--line", "2"],
    ["package.json", '{"version":"1.0.0","dependencies":{"@x/helm.js":"^«3.9.0|4.10.2»"}}'],
    ["t.json", '[{"name":"kind","v":"0.1.1"},{"name":"helm","v":"«3.9.0|4.10.2»"}]'],
    ["Dockerfile", "FROM alpine:3.20\nFROM alpine/helm:«3.9.0|4.10.2»-alpine3.20 AS helm\n"],
    ["Dockerfile", "ARG HELM=v«3.9.0|4.10.2»\nFROM a\nARG HELM\nFROM b\nARG HELM=v«3.9.0|4.10.2»\n"],
    ["ci.Dockerfile", "FROM a\nENV HELM=«3.9.0|4.10.2»\nENV HELM_DIFF=1.0.0\n", "--key", "HELM"],
    ["Dockerfile", "FROM helm:2.0.0 AS old\nFROM helm:«3.9.0|4.10.2»\n"],
    [".helm-version", "«3.9.0-rc.1|4.10.2»"],
    [".tool-versions", "\uFEFFnodejs 22.1.0\r\n# helm 3.9.1\r\nhelm «3.9.0|4.10.2» # why\r\n"],
    ["a b/get.sh", 'KIND=0.1.1\nURL="$BASE/v«3.9.0|4.10.2»/helm-v«3.9.0|4.10.2»-linux-amd64.tar.gz"\n'],
    ["t.toml", '[kind]\nversion = "0.1.1"\n[other]\nversion = "«3.9.0|4.10.2»"\n'],
  ])("%s: %j", async (file, text, ...flags) => {
    await expectUpdate("helm/helm", file, text, flags);
  });

  it("with a suffix that is part of the version", async () => {
    await expectUpdate("k3s-io/k3s", "Makefile", "K3S ?= v«1.30.1+k3s1|1.31.0+k3s2»\n");
  });

  it.each([
    ["a repository with no release", "jqlang/jq"],
    ["a git URL", `${github.url.replace("//", "//me:@")}/jqlang/jq.git`],
    ["a local repository", tagsOnly.directory],
  ])("from the tags of %s, with no token", async (_, repository) => {
    await expectUpdate(repository, "v.yaml", "jq: '«1.6|1.7.1»'\n");
  });

  async function expectUpdate(repository, file, text, flags = []) {
    const [before, after] = ["$1", "$2"].map((side) => text.replace(/«(.*?)\|(.*?)»/g, side));
    const { cwd, run, read } = project({ [file]: before });
    expect(await run("init", repository, file, "-o", MANIFEST, ...flags)).toMatchObject({ code: 0, stderr: "" });
    expect(read(MANIFEST)).not.toContain("me:@");
    const onProblem = ({ message }) => expect.fail(message);
    for (const result of ["changed", "success"]) {
      const { pipelines } = await runInFolder({ folder: cwd, env: cleanEnv(github.env), mode: "apply", onProblem });
      expect(pipelines[0].steps).toMatchObject([{ error: null }, { error: null, result }]);
      expect(read(file)).toBe(after);
    }
  }
});

it("doubts a version that the repository never had", async () => {
  const { stdout } = await project({ VERSION: "7.7.7\n" }).run("init", "helm/helm", "VERSION");
  expect(stdout).toContain("helm/helm has no version 7.7.7");
});

describe("writes nothing", () => {
  const files = {
    "two.yaml": "a: 3.9.0\nb: {c: v3.9.1}\nd: 0.0.7\n",
    "none.txt": "replicas: 3\n",
    Dockerfile: `FROM helm:3.9.0@sha256:${"a".repeat(64)}\n`,
    "one.yaml": "a: 3.9.0\n",
  };

  it.each([
    ["helm/helm two.yaml", "choose with --key or --line:\n  line 1: $.a = 3.9.0\n  line 2: $.b.c = 3.9.1\n"],
    ["helm/helm two.yaml --key e", "found no version in two.yaml at the key e; it has these:\n  line 1"],
    ["helm/helm none.txt", "found no version in none.txt"],
    ["helm/helm Dockerfile", "Dockerfile:1 pins a digest"],
    ["helm/helm gone.yaml", "cannot read gone.yaml: no such file"],
    ["helm/helm one.yaml -o m.txt", "a manifest's name ends in .yaml or .yml"],
    ["helm/gone one.yaml", "helm/gone"],
    ["acme/unreleased one.yaml", "acme/unreleased has no release or tag that is a stable version"],
  ])("for %s", async (line, error) => {
    const { cwd, run } = project(files);
    expect(await run("init", ...line.split(" "))).toMatchObject({ code: 1, stderr: expect.stringContaining(error) });
    expect(existsSync(join(cwd, "updatecli.d"))).toBe(false);
  });

  it("over a manifest", async () => {
    const { run, read } = project({ ...files, [MANIFEST]: "name: mine\n" });
    const { code, stderr } = await run("init", "helm/helm", "one.yaml");
    expect([code, stderr]).toEqual([1, `error: ${MANIFEST} exists; name another with --output\n`]);
    expect(read(MANIFEST)).toBe("name: mine\n");
  });
});
