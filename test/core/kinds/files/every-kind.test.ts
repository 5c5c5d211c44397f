import { chmodSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { loadKind } from "../../../../core/kinds/registry.ts";
import { tempFolder } from "../../../support/folders.ts";
import { runManifests } from "../../../support/manifests.ts";
import { runKind } from "../../../support/steps.ts";
import { readIn } from "./support.ts";

const KINDS = [
  { name: "yaml", text: "# café\nimage:\n  tag: v1.0 # pinned\n", spec: { key: "image.tag" } },
  { name: "json", text: '{\n  "note": "café",\n  "tag": "v1.0"\n}\n', spec: { key: "tag" } },
  { name: "file", text: "# café\nTAG=v1.0\n", spec: { matchpattern: "v\\d.*" } },
  { name: "dockerfile", text: "ARG TAG=v1.0\n# café\n", spec: { instruction: { keyword: "ARG", matcher: "TAG" } } },
];

const SAVED_AS = {
  "UTF-8 with a BOM": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16 LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "UTF-16 without a BOM": (text) => Buffer.from(text, "utf16le"),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "no final newline": (text) => Buffer.from(text.trimEnd()),
};

const served = new Map([...KINDS.map(({ name, text }) => [`/${name}`, text]), ["/template", '{{ env "PATH" }}']]);
const server = createServer(({ url }, response) =>
  response.writeHead(served.has(url) ? 200 : 404).end(served.get(url)),
);
const urlOf = (path) => `http://127.0.0.1:${server.address().port}/${path}`;
beforeAll(() => new Promise((resolve) => server.listen(0, "127.0.0.1", resolve)));
afterAll(() => server.close().closeAllConnections());

describe.each(KINDS)("$name", ({ name, text, spec }) => {
  const edited = text.replace("v1.0", "v1.10");
  const run = async (role, more, options) => runKind(await loadKind(name), role, { ...spec, ...more }, options);

  it.each(Object.entries(SAVED_AS))("keeps %s and the file's mode", async (_, save) => {
    const folder = tempFolder({ f: save(text) });
    chmodSync(join(folder, "f"), 0o750);
    const apply = () => run("target", { file: "file://f" }, { folder, input: "v1.10" });
    expect((await run("source", { file: "f" }, { folder })).value).toBe("v1.0");
    expect((await apply()).changed).toEqual(["f"]);
    expect(readFileSync(join(folder, "f"))).toEqual(save(edited));
    expect(statSync(join(folder, "f")).mode & 0o777).toBe(0o750);
    expect((await apply()).changed).toEqual([]);
  });

  it("does not guess a code page", async () => {
    const files = { f: SAVED_AS["Latin-1"](text) };
    await expect(run("target", { file: "f" }, { files, input: "vé" })).rejects.toThrow("only ASCII can be written");
  });

  it("reads a URL, but never writes to one", async () => {
    expect((await run("source", { file: urlOf(name) })).value).toBe("v1.0");
    await expect(run("source", { file: urlOf("absent") })).rejects.toMatchObject({ fault: "not-found" });
    await expect(run("target", { file: urlOf(name) })).rejects.toThrow("cannot be a URL in a target");
  });

  it("changes all of a target's files or none", async () => {
    const manifest = JSON.stringify({
      sources: { tag: { kind: "file", spec: { file: "VERSION" } } },
      targets: { bump: { kind: name, spec: { ...spec, files: ["a", "b"] } } },
    });
    const all = await runManifests(manifest, { files: { VERSION: "v1.10", a: text, b: text } });
    expect([all.results.bump, all.read("a"), all.read("b")]).toEqual(["changed", edited, edited]);
    const none = await runManifests(manifest, { files: { VERSION: "v1.10", a: text, b: "{}" } });
    expect([none.results.bump, none.read("a"), none.read("b")]).toEqual(["failed", text, "{}"]);
  });

  it("edits a file once when it has two names", async () => {
    const { folder, transitions } = await run(
      "target",
      { files: ["f", "./f"] },
      { files: { f: text }, input: "v1.10" },
    );
    expect([readIn(folder, "f"), transitions.length]).toEqual([edited, 1]);
  });
});

it("keeps the environment from a template that comes from a URL", async () => {
  const spec = { file: "f", forcecreate: true, template: urlOf("template") };
  await expect(runKind(await loadKind("file"), "target", spec)).rejects.toThrow('may not call "env"');
});

it("takes the spellings that manifests use", async () => {
  const manifest = `
sources:
  tag: { kind: file, spec: { file: VERSION, line: 1 } }
targets:
  arg:
    kind: dockerfile
    spec: { File: Dockerfile, Instruction: { keyword: arg, matcher: TAG, ignoreUnsetValue: "true" } }
  notes:
    kind: file
    spec: { file: NOTES, forceCreate: true, template: t, templateData: { appName: web, go: 1.20 } }
  readme:
    kind: file
    spec: { file: README, matchPattern: '(web )\\S+', replacePattern: '\${1}{{ source "tag" }}' }
`;
  const t = "{{ .appName }} {{ .source }} {{ .go }}";
  const { read } = await runManifests(manifest, {
    files: { VERSION: "1.10\n", Dockerfile: "ARG TAG=1.9\nARG TAG\n", README: "web 1.9\n", t },
  });
  expect(["Dockerfile", "NOTES", "README"].map(read)).toEqual([
    "ARG TAG=1.10\nARG TAG\n",
    "web 1.10 1.20",
    "web 1.10\n",
  ]);
});

it("masks a secret that a template reads from the environment", async () => {
  const manifest = "targets: { t: { kind: file, spec: { file: out, forcecreate: true, template: t } } }";
  const env = { DEPLOY_PASSWORD: "correct-horse-battery" };
  const { report, read } = await runManifests(manifest, { files: { t: 'auth={{ env "DEPLOY_PASSWORD" }}' }, env });
  expect(read("out")).toBe("auth=correct-horse-battery");
  expect(JSON.stringify(report)).not.toContain(env.DEPLOY_PASSWORD);
});
