import { describe, expect, it } from "vitest";
import file from "../../../core/kinds/file/index.ts";
import { runKind } from "../../support/steps.ts";
import { readIn, rolesOf } from "./files/support.ts";

const { run, read, holds, write } = rolesOf(file);

const TOOLS = "GO=1.21\n\nNODE=20.1\n";

describe.each(["\n", "\r\n"])("with the line end %j", (end) => {
  const ended = (text) => text.replaceAll("\n", end);

  it.each([
    [{}, TOOLS],
    [{ line: 3 }, "NODE=20.1"],
    [{ line: 9 }, ""],
    [{ matchpattern: "=(\\d+).*" }, "=1.21\n=20.1"],
    [{ matchpattern: "(?m)^GO.*\\d$" }, "GO=1.21"],
  ])("a source with %j reads %j", async (spec, value) => {
    expect(await read(ended(TOOLS), spec)).toBe(value);
  });

  it.each([
    [{}, "", true],
    [{}, TOOLS, true],
    [{}, "GO=1.21", false],
    [{ content: TOOLS }, "", true],
    [{ line: 1 }, "GO=1.21", true],
    [{ line: 1, content: "GO" }, "", false],
    [{ line: 2 }, "", false],
    [{ line: 3 }, "", true],
    [{ matchpattern: "(?m)21$" }, "", true],
    [{ matchpattern: "RUST" }, "", false],
    [{ matchpattern: "GO" }, "1.21", false],
  ])("a condition with %j and %j is %s", async (spec, input, met) => {
    expect(await holds(ended(TOOLS), spec, input)).toBe(met);
  });

  it.each([
    [{}, "all", "all"],
    [{ content: "a\nb\n" }, "unused", "a\nb\n"],
    [{ line: 2 }, "X=1\n", "GO=1.21\nX=1\nNODE=20.1\n"],
    [{ line: 1, content: "a\nb" }, "", "a\nb\n\nNODE=20.1\n"],
    [{ matchpattern: "GO=.*" }, "GO=1.22", "GO=1.22\n\nNODE=20.1\n"],
    [{ matchpattern: "(?m)=.*$", content: "=$$X" }, "", "GO=$X\n\nNODE=$X\n"],
    [{ matchpattern: "(?P<name>NODE)=.*", replacepattern: "$name=22" }, "unused", "GO=1.21\n\nNODE=22\n"],
    [{ matchpattern: "2\\d\n(# new)?\n", replacepattern: "22\n# new\n" }, "", "GO=1.22\n# new\nNODE=20.1\n"],
  ])("a target with %j and %j writes %j", async (spec, input, edited) => {
    expect(await write(ended(TOOLS), spec, input)).toBe(ended(edited));
  });
});

describe("a target", () => {
  it("keeps mixed line ends inside a group, and a missing last one", async () => {
    const spec = { matchpattern: "(?s)(a.*v)\\d", replacepattern: `\${1}2` };
    expect(await write("a\r\nb\nc\r\nv1", spec)).toBe("a\r\nb\nc\r\nv2");
    expect(await write("a\nb", { line: 2 }, "c")).toBe("a\nc");
  });

  it("lets a pattern that names the carriage return see it", async () => {
    expect(await write("a\r\nb\r\n", { matchpattern: "\\r?\\n", content: "\n" })).toBe("a\nb\n");
  });

  it.each([
    ["(?m)^v=.*\\r?$", "a\r\nv=1\r\nb\r\n"],
    ["(?m)^v=.*\\r$", "a\r\nv=1\r\nb\r\n"],
    ["v=.*", "v=1\r\nb\nv=1\r\n"],
    ["v=[^\\n]*", "v=1\r\n"],
  ])("does not double the carriage return that a replacement for %j ends in", async (matchpattern, text) => {
    expect(await write(text, { matchpattern, replacepattern: "v=2\r" })).toBe(text.replaceAll("1", "2"));
  });

  it("reports the lines that differ, for guards and pull requests", async () => {
    const byPattern = await run("target", TOOLS, { matchpattern: "NODE=.*" }, "NODE=22.0");
    expect(byPattern.transitions).toEqual([{ file: "f", at: "line 3", from: "NODE=20.1", to: "NODE=22.0" }]);
    expect((await run("target", TOOLS, {}, TOOLS.replace("20.1", "22.0"))).transitions).toEqual(byPattern.transitions);
  });

  it("reports only whole words from a long line", async () => {
    const line = (version) => `${"a".repeat(900)} ${version} ${"b".repeat(900)}`;
    expect((await run("target", line("1.0"), {}, line("2.0"))).transitions).toMatchObject([{ from: "1.0", to: "2.0" }]);
  });

  it("warns of a reference that Go leaves out", async () => {
    const { folder, warnings } = await run("target", "v1.0", { matchpattern: "(v).*", replacepattern: "$12.0" });
    expect(readIn(folder, "f")).toBe(".0");
    expect(warnings).toEqual([expect.stringContaining("$12 names no group")]);
    expect((await run("target", "v1", { matchpattern: "(x)?v.", replacepattern: "$1$$A" })).warnings).toEqual([]);
  });

  it("creates a file and its folders only when asked", async () => {
    const spec = { file: "new/deep/VERSION" };
    await expect(runKind(file, "target", spec, { input: "1" })).rejects.toThrow("new/deep/VERSION does not exist");
    const { folder, transitions } = await runKind(file, "target", { ...spec, forcecreate: true }, { input: "1" });
    expect(readIn(folder, spec.file)).toBe("1");
    expect(transitions).toEqual([{ file: spec.file, at: "line 1", to: "1" }]);
  });

  it("passes over files without a match under searchpattern, unless none has one", async () => {
    const files = { "a.txt": "v1", "b.txt": "none", "c.md": "v1" };
    const search = (role, matchpattern, input) =>
      runKind(file, role, { file: "*.txt", searchpattern: true, matchpattern }, { files, input });
    expect((await search("target", "v\\d", "v2")).changed).toEqual(["a.txt"]);
    await expect(search("target", "x", "v2")).rejects.toThrow('no file has a match for "x"');
    expect((await search("condition", "v\\d")).met).toBe(true);
    expect((await search("condition", "x")).met).toBe(false);
  });
});

describe("a template", () => {
  const render = (template, templatedata, more) =>
    runKind(
      file,
      "target",
      { file: "out", forcecreate: true, template: "t.tmpl", templatedata },
      { files: { "t.tmpl": template }, input: "v{{ 1 }}", ...more },
    );

  it("sees the source, its data, Sprig and the environment", async () => {
    const template = '{{ .source | upper }} {{ add .n 1 }} {{ range .Hosts }}{{ .name }}{{ end }} {{ env "WHO" }}\r\n';
    const data = { n: 1, Hosts: [{ name: "a" }], source: "no" };
    const { folder, warnings } = await render(template, data, { env: { WHO: "me" } });
    expect(readIn(folder, "out")).toBe("V{{ 1 }} 2 a me\n");
    expect(warnings).toEqual([expect.stringContaining("templatedata.source is ignored")]);
  });

  it.each([
    ["ok\n{{ uper .source }}", 't.tmpl:2: the function "uper" is not defined'],
    ['{{ source "x" }}', 't.tmpl:1: "source" works only in manifests'],
    ["{{ range until 9999 }}{{ range until 9999 }}{{ end }}{{ end }}", "over the limit"],
  ])("refuses %j", async (template, message) => {
    await expect(render(template)).rejects.toThrow(message);
  });
});

it("checks every file of a condition", async () => {
  const spec = { files: ["a", "b"], matchpattern: "v1" };
  const outcome = await runKind(file, "condition", spec, { files: { a: "v1", b: "v2" } });
  expect(outcome).toMatchObject({ met: false, message: 'b: a match for "v1" is missing' });
});

it.each([
  ["source", { matchpattern: "RUST" }, 'f: nothing matches "RUST"'],
  ["source", { content: "x" }, "does not work in a source"],
  ["source", { matchpattern: "(?=x)" }, "no lookaround"],
  ["condition", { file: "absent" }, "absent does not exist"],
  ["condition", { content: "x" }, "disablesourceinput"],
  ["condition", { forcecreate: true }, "works only in a target"],
  ["target", { matchpattern: "RUST" }, 'f: nothing matches "RUST"'],
  ["target", { line: 4 }, "f: there is no line 4"],
  ["target", { line: 1, matchpattern: "x" }, "cannot be used together with line"],
  ["target", { file: "", files: ["a", "b"], line: 1 }, "several files"],
  ["target", { replacepattern: "x" }, "needs matchpattern"],
  ["target", { template: "t", content: "x" }, "cannot be used together with template"],
  ["target", { templatedata: { a: 1 } }, "needs template"],
])("refuses a %s with %j", async (role, spec, message) => {
  await expect(run(role, TOOLS, spec, "input")).rejects.toThrow(message);
});

it("refuses to read a binary file as a value", async () => {
  await expect(read(Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 1]), {})).rejects.toThrow("binary file");
});

it("reports each line that a whole new content changes", async () => {
  const { transitions } = await run("target", "a=1.0.0\n#\nb=4.2.4\n", {}, "a=1.0.1\n#\nb=3.0.0\n");
  expect(transitions).toEqual([
    { file: "f", at: "line 1", from: "a=1.0.0", to: "a=1.0.1" },
    { file: "f", at: "line 3", from: "b=4.2.4", to: "b=3.0.0" },
  ]);
});

it("creates an empty file when forcecreate has nothing to write", async () => {
  expect(await run("target", "", { file: "new", forcecreate: true })).toMatchObject({ changed: ["new"], warnings: [] });
});

it.each([
  [{ file: "*.txt" }, "with searchpattern: true"],
  [{ file: "**/*.txt", searchpattern: true }, "** is the same as *"],
  [{ file: undefined, files: [""] }, "the file's name is empty"],
])("says what is wrong with %j", async (spec, message) => {
  await expect(run("target", "", spec, "x")).rejects.toThrow(message);
});

it.each(["source", "condition"])("a %s that reads a Git LFS pointer says so", async (role) => {
  const files = { VERSION: `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 6\n` };
  const { warnings } = await runKind(file, role, { file: "VERSION", matchpattern: "size" }, { files });
  expect(warnings).toEqual(["VERSION is kept in Git LFS, so only a pointer to it is read"]);
});
