import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { runManifests } from "../../../support/manifests.ts";

const S = '{{ source "s" }}';

/** Runs one step on the file `f`, fed by a source that reads `value` from a file. */
async function run(role, kind, spec, text, { value = "2.0.0\n", ...keys } = {}) {
  const sources = { s: { kind: "file", spec: { file: "VERSION" } } };
  const manifest = {
    sources,
    [`${role}s`]: { ...(role === "source" && sources), t: { kind, spec: { file: "f", ...spec }, ...keys } },
  };
  const yaml = stringify(manifest, { lineWidth: 0, defaultStringType: "QUOTE_SINGLE" });
  const { steps, read } = await runManifests(yaml, { files: { VERSION: value, f: text } });
  return { ...steps.t, text: read("f") };
}

describe.each([
  ["yaml", { key: "$.v" }, "v: 1.0.0\n"],
  ["json", { key: "v" }, '{"v": "1.0.0"}\n'],
  ["toml", { key: "v" }, 'v = "1.0.0"\n'],
  ["hcl", { path: "v" }, 'v = "1.0.0"\n'],
  ["xml", { path: "/v" }, "<v>1.0.0</v>\n"],
  ["file", { line: 1 }, "1.0.0\nnext\n"],
  ["golang/gomod", {}, "go 1.0.0\n"],
])("%s", (kind, spec, old) => {
  const current = old.replace("1.0.0", "2.0.0");

  test.each(["2.0.0\n", "2.0.0 \r\n", "2.0.0\n  \n", "\uFEFF2.0.0\n\n"])(
    "takes the version file %j for its one line",
    async (value) => {
      expect(await run("target", kind, spec, old, { value })).toMatchObject({ text: current, warnings: [] });
      expect((await run("condition", kind, spec, current, { value })).result).toBe("success");
    },
  );

  test("does not erase a value in silence", async () => {
    const { warnings, error } = await run("target", kind, spec, old, { value: "\n" });
    expect(error ?? warnings[0]).toMatch(/is erased|is not a Go version/);
  });
});

test.each([
  [{ addsuffix: "-alpine" }, "2.0.0-alpine"],
  [{ trimsuffix: ".0" }, "2.0"],
  [{ trimsuffix: "\n" }, "2.0.0"],
  [{ semverinc: "patch" }, "2.0.1"],
])("the transformer %j works before a version file's line end", async (transformer, written) => {
  const { text } = await run("target", "json", { key: "v" }, '{"v": "1"}', { transformers: [transformer] });
  expect(text).toBe(`{"v": "${written}"}`);
});

test("a literal block keeps the line end of a one-line file", async () => {
  expect((await run("target", "yaml", { key: "$.v" }, "v: |\n  1\nw: 1\n")).text).toBe("v: |\n  2.0.0\nw: 1\n");
  expect((await run("condition", "yaml", { key: "$.v" }, "v: |\n  2.0.0\n")).result).toBe("success");
});

test.each([
  [`app:${S}`, 1],
  ['{{ printf "v%s" (source "s") | upper }}', 1],
  ['{{ source "s" | default "1" }}', 0],
])("an empty source in %s gives %i warnings", async (value, count) => {
  expect((await run("target", "yaml", { key: "$.v", value }, "v: a\n", { value: "" })).warnings).toHaveLength(count);
});

test.each([
  [String.raw`(a\r?\nv=)(.*)`, '${1}"${2}"', 'a\r\nv="1"\r\nb\r\n'],
  [String.raw`(a\r\nv=).*`, "${1}2", "a\r\nv=2\r\nb\r\n"],
  [String.raw`(a\r\nv=)(.*)`, '${1}"${2}"', 'a\r\nv="1"\r\nb\r\n'],
  [String.raw`v=[^\r\n]*`, "v=2\nw=3", "a\r\nv=2\r\nw=3\r\nb\r\n"],
  [String.raw`v=.*\r\n`, "v=2\n", "a\r\nv=2\r\nb\r\n"],
  [String.raw`v=\d\r`, "v=2\r", "a\r\nv=2\r\nb\r\n"],
  [String.raw`\r\n`, "\n", "a\nv=1\nb\n"],
])("the pattern %s leaves no mixed line ends", async (matchpattern, replacepattern, expected) => {
  expect((await run("target", "file", { matchpattern, replacepattern }, "a\r\nv=1\r\nb\r\n")).text).toBe(expected);
});

test.each([
  "a:\n  script:\n  |\n    text\nv: 1.0.0\n",
  "a:\n  script: # why\n  >-\n    text\n  b:\n  # none\n\n  {}\nv: 1.0.0\n",
  'a: &x\n[]\nb:\n""\nc:\n"d": 1\nv: 1.0.0\n',
  "list:\n- a:\n  [x]\n  b: 1\r\nv: 1.0.0\n",
  "list:\n-\n[]\n-\n|\n  text\nv: 1.0.0\n",
  "text: |\n  a:\n  []\nb:\n[]\nv: 1.0.0\n",
  'a: "it\\\'s"\nv: 1.0.0\n',
])("edits %j, which Go's parsers read", async (text) => {
  expect((await run("target", "yaml", { key: "$.v" }, text)).text).toBe(text.replace("1.0.0", "2.0.0"));
});

test("a block of text is read as it is when the file needs leniency elsewhere", async () => {
  expect((await run("source", "yaml", { key: "$.text" }, "text: |\n  a:\n  []\nb:\n[]\n")).value).toBe("a:\n[]\n");
});

test.each([
  ["v: !Ref Tag # why\n", "v: 2.0.0 # why\n"],
  ["v: &a !Sub 'x'\n", "v: &a '2.0.0'\n"],
  ["v: !Ref &a x\n", "v: &a 2.0.0\n"],
  ["{v: !Ref x}\n", "{v: 2.0.0}\n"],
  ["v: !Ref\n  x\n", "v:\n  2.0.0\n"],
  ["v: !vault |\n  x\n", "v: |\n  2.0.0\n"],
])("drops the custom tag of %j, with a warning", async (text, expected) => {
  expect(await run("target", "yaml", { key: "$.v" }, text)).toMatchObject({
    text: expected,
    warnings: [expect.stringContaining("the tag !")],
  });
});

test.each([
  ["ARG V=1\nFROM a AS one\nARG V=2\nFROM b\nARG V\n", undefined, "1"],
  ["ARG V=1\nFROM a\nARG V=2\nARG V\n", undefined, "2"],
  ["ARG V=1\nFROM a AS build\nARG V\n", "build", "1"],
  ["ARG V=1\nFROM a\nARG V\nARG V_SHA=abc\n", undefined, "1"],
  ["FROM a\nARG V_SHA=abc\n", undefined, "abc"],
])("ARG V in %j, stage %s, is %s", async (text, stage, value) => {
  const spec = { stage, instruction: { keyword: "ARG", matcher: "V" } };
  expect(await run("source", "dockerfile", spec, text)).toMatchObject({ value, warnings: [] });
});

test.each([
  ["dasel/v1", "p..v", "1"],
  ["dasel/v2", ".p..v", "0"],
  ["dasel/v2", "q..v", "4"],
  ["dasel/v3", "(missing ?? p).v", "0"],
  ["dasel/v3", "l.filter(v !~ r/^a/)[0].v", "b"],
  ["dasel/v3", 'l.filter((w ?? "x") == "x")[0].v', "a"],
  ["dasel/v3", 'p[""].v', "1"],
  ["dasel/v3", "missing ?? a", "2"],
  ["dasel/v3", 'none ?? missing.x ?? "3"', "3"],
  ["dasel/v3", 'a ?? "3"', "2"],
])("with %s, %s is %s", async (engine, key, value) => {
  const text =
    '{"p": {"": {"v": "1"}, "v": "0"}, "q": {"": {"v": "4"}}, "l": [{"v": "a"}, {"v": "b"}], "a": "2", "none": null}';
  expect((await run("source", "json", { engine, key }, text)).value).toBe(value);
});

test.each([
  ["yaml", { key: "$.a.v" }, "a:\n\u00A0\u00A0v: 1\n", "line 2 has a no-break space"],
  ["json", { key: "v" }, '{\n"v":\u00A0"1"}', "line 2 has a no-break space"],
  ["dockerfile", { instruction: { keyword: "FROM", matcher: "a" } }, "FROM\u00A0a:1\n", "line 1 has a no-break space"],
  ["file", { matchpattern: "café=.*" }, Buffer.from("\ncafé=1", "latin1").fill(0x82, 4, 5), "line 2 is in a legacy"],
])("%s names what an editor does not show", async (kind, spec, text, cause) => {
  expect((await run("target", kind, spec, text)).error).toContain(cause);
});

test.each([
  ["v=2\n", 1],
  ["v=2", 0],
])("the replacement %j gives %i warnings that it would be made again", async (replacepattern, count) => {
  expect((await run("target", "file", { matchpattern: "v=.*", replacepattern }, "v=1\n")).warnings).toHaveLength(count);
});

test("a blank version file is an empty input to a transformer", async () => {
  const options = { value: "\n", transformers: [{ addprefix: "v" }] };
  expect((await run("target", "yaml", { key: "$.v" }, "v: v1\n", options)).error).toContain("empty input");
});
