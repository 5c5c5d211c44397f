import { chmodSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { tempFolder } from "../../support/folders.ts";
import { runManifests } from "../../support/manifests.ts";
import { bumpline } from "../../support/processes.ts";
import { rolesOf } from "./support.ts";

const KINDS = [
  { kind: "toml", spec: { key: "t.v" }, text: '# é😀\n[t]\nv = "v1.0.0"\nw = 1' },
  { kind: "xml", spec: { path: "/t/v" }, text: "<!-- é😀 -->\n<t>\n<v>v1.0.0</v>\n</t>" },
  { kind: "hcl", spec: { path: "t.v" }, text: '# é😀\nt {\nv = "v1.0.0"\n}' },
  { kind: "golang/gomod", spec: { module: "v" }, text: "// é😀\nrequire (\nv v1.0.0\n)" },
];

const SAVED_AS = {
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}\n`),
  CRLF: (text) => Buffer.from(`${text}\n`.replaceAll("\n", "\r\n")),
  "mixed line ends": (text) => Buffer.from(text.replace("\n", "\r\n")),
  "UTF-16LE with CRLF": (text) => Buffer.from(`\uFEFF${text}`.replaceAll("\n", "\r\n"), "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  "a legacy code page": (text) => Buffer.from(text.replace("😀", "\x80\x85"), "latin1"),
};

const bumped = (text) => text.replace("v1.0.0", "v1.10.0");
const setTo = (kind, spec) => ({ kind, spec: { ...spec, [kind === "golang/gomod" ? "version" : "value"]: "v1.10.0" } });

describe.each(KINDS)("$kind", ({ kind, spec, text }) => {
  const { read, write, apply } = rolesOf(kind, "data");

  test.each(Object.entries(SAVED_AS))("reads and keeps %s", async (_, save) => {
    expect(await read(save(text), spec)).toBe("v1.0.0");
    expect((await apply(save(text), spec, "v1.10.0")).bytes).toEqual(save(bumped(text)));
  });

  test("reads a URL, but does not write to one", async () => {
    const server = createServer((_, response) => response.end(text));
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => server.close());
    const remote = { ...spec, file: `http://127.0.0.1:${server.address().port}/data` };
    expect(await read("", remote)).toBe("v1.0.0");
    await expect(write("", remote, "v1.10.0")).rejects.toThrow("cannot be a URL in a target");
  });

  test("takes file://, and names a file that is missing", async () => {
    expect(await read(text, { ...spec, file: "file://data" })).toBe("v1.0.0");
    await expect(write(text, { ...spec, file: "other" }, "v1.10.0")).rejects.toThrow("other does not exist");
  });
});

test.each([KINDS[0], KINDS[2]])("$kind changes all of its files or none", async ({ kind, spec, text }) => {
  const manifest = JSON.stringify({ targets: { t: setTo(kind, { ...spec, files: ["a", "b"] }) } });
  const both = await runManifests(manifest, { files: { a: text, b: text } });
  expect([both.read("a"), both.read("b")]).toEqual([bumped(text), bumped(text)]);
  const neither = await runManifests(manifest, { files: { a: text, b: "" } });
  expect([neither.results.t, neither.read("a")]).toEqual(["failed", text]);
});

test("the built command edits all four kinds on apply only, and keeps the files' mode", async () => {
  const targets = KINDS.map(({ kind, spec }, at) => [`t${at}`, setTo(kind, { ...spec, file: `f${at}` })]);
  const cwd = tempFolder({
    "updatecli.yaml": JSON.stringify({ targets: Object.fromEntries(targets) }),
    ...Object.fromEntries(KINDS.map(({ text }, at) => [`f${at}`, text])),
  });
  const paths = KINDS.map((_, at) => join(cwd, `f${at}`));
  const contents = () => paths.map((path) => readFileSync(path, "utf8"));
  for (const path of paths) chmodSync(path, 0o750);

  expect(await bumpline(["diff"], { cwd })).toMatchObject({ code: 0 });
  expect(contents()).toEqual(KINDS.map(({ text }) => text));
  expect(await bumpline(["apply"], { cwd })).toMatchObject({ code: 0 });
  expect(contents()).toEqual(KINDS.map(({ text }) => bumped(text)));
  expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual(paths.map(() => 0o750));
});
