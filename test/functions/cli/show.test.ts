import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { tempFolder, writeFiles } from "../../support/folders.ts";
import { bumpline } from "../../support/processes.ts";

const files = {
  "updatecli-compose.yaml": "policies:\n  - config: [updatecli.d]\n    valuesinline: { file: app.yaml }\n",
  "updatecli.d/a.yaml": `name: Bump {{ .file }}
sources:
  next: { kind: file, spec: { file: next } }
targets:
  pin: { kind: yaml, spec: { file: {{ .file }}, key: $.version, value: 'v{{ source "next" }}' } }
`,
  next: "2.0.0",
  "app.yaml": "version: v1.0.0\n",
};

test("compose show prints manifests that run as they are", async () => {
  const cwd = tempFolder(files);
  const { code, stdout } = await bumpline(["compose", "show", "-f=updatecli-compose.yaml"], { cwd });
  expect([code, readFileSync(join(cwd, "app.yaml"), "utf8")]).toEqual([0, files["app.yaml"]]);
  writeFiles(cwd, { "shown.yaml": stdout });
  expect((await bumpline(["apply", "-c", "shown.yaml"], { cwd })).code).toBe(0);
  expect(readFileSync(join(cwd, "app.yaml"), "utf8")).toBe("version: v2.0.0\n");
  expect((await bumpline(["compose", "diff", "--exit-code"], { cwd })).code).toBe(0);
});

test("manifest show prints generated manifests, and masks secrets", async () => {
  const cwd = tempFolder({
    Dockerfile: "FROM alpine:3.19\n",
    "updatecli.yaml": `autodiscovery: { crawlers: { dockerfile: {} } }
---
sources:
  a: { kind: githubrelease, spec: { owner: a, repository: b, token: "it's: a secret" } }
`,
  });
  const { code, stdout } = await bumpline(["manifest", "show"], { cwd });
  const sources = parseAllDocuments(stdout.replace(/{{.*?}}/g, "value")).flatMap((document) =>
    Object.values(document.toJS().sources ?? {}),
  );
  expect(code).toBe(0);
  expect(sources.map(({ spec }) => spec.image ?? spec.token)).toEqual(expect.arrayContaining(["alpine", "***"]));
});

test("manifest show draws the graph, and fails for a manifest that is wrong", async () => {
  const cwd = tempFolder({ ...files, "updatecli.d/b.yaml": "sources: [" });
  const args = ["manifest", "show", "-i", "file: app.yaml", "--graph", "--graph-flavor", "mermaid"];
  const { code, stdout, stderr } = await bumpline(args, { cwd });
  expect(stdout).toBe('flowchart TD\n  step0["source next (file)"]\n  step1["target pin (yaml)"]\n  step0 --> step1\n');
  expect([code, stderr.match(/b\.yaml:1: error/g)?.length]).toEqual([1, 1]);
});
