import { describe, expect, it } from "vitest";
import yaml from "../../../core/kinds/yaml.ts";
import { tempFolder } from "../../support/folders.ts";
import { runKind } from "../../support/steps.ts";
import { readIn, rolesOf } from "./files/support.ts";

const { run, read, holds, write } = rolesOf(yaml);

const VALUES = `base: &base
  tag: 1.10
merged:
  <<: *base
  own: x
anchored: &v v1
alias: *v
flag: True
nothing: ~
app.kubernetes.io/version: "2"
releases:
  - { chart: a/b, version: 010, port: 80 }
  - chart: c/d
    version: '3.0'
    port: 443
notes: |
  one
  two
`;

describe("a source", () => {
  it.each([
    ["base.tag", "1.10"],
    ["$.base.tag", "1.10"],
    [".$base.tag", "1.10"],
    ["$.merged.tag", "1.10"],
    ["$.alias", "v1"],
    ["app\\.kubernetes\\.io/version", "2"],
    ["$.'app.kubernetes.io/version'", "2"],
    ["$['app.kubernetes.io/version']", "2"],
    ["releases[0].version", "010"],
    ["$.releases[-1].version", "3.0"],
    ["$.releases[1:].version", "3.0"],
    ["$.releases[?(@.chart == 'c/d')].version", "3.0"],
    ["$.releases[?(@.port > 100 && @.chart != 'x')].chart", "c/d"],
    ["$.releases[?(@.chart =~ /^a/)].port", "80"],
    ["$..own", "x"],
    ["$.notes", "one\ntwo\n"],
  ])("reads %s with either engine", async (key, value) => {
    expect(await read(VALUES, { key })).toBe(value);
    expect(await read(VALUES, { key, engine: "yamlpath" })).toBe(value);
  });

  it.each([
    ["flag", "true", "True"],
    ["nothing", "", "~"],
    ["base", "  tag: 1.10", ""],
    ["releases[*].chart", "- a/b\n- c/d", "a/b"],
  ])("prints %s as each engine does", async (key, byDefault, byYamlpath) => {
    expect(await read(VALUES, { key })).toBe(byDefault);
    expect(await read(VALUES, { key, engine: "yamlpath" })).toBe(byYamlpath);
  });

  it("takes the first document that has the key, or the one asked for", async () => {
    const text = "x: 0\n---\na: 1\n---\na: 2\n";
    expect(await read(text, { key: "a" })).toBe("1");
    expect(await read(text, { key: "a", documentindex: 2 })).toBe("2");
    await expect(read(text, { key: "a", documentindex: 0 })).rejects.toThrow('f: there is no key "a" in document 0');
  });

  it("finds no key on an object's prototype", async () => {
    await expect(read("a: 1\n", { key: "constructor" })).rejects.toThrow("there is no key");
    expect(await read("__proto__: 1\n", { key: "__proto__" })).toBe("1");
  });
});

describe("a condition", () => {
  it.each([
    [{ key: "base.tag" }, "1.10", true],
    [{ key: "base.tag" }, "1.1", false],
    [{ key: "base.tag", value: "1.10" }, "other", true],
    [{ key: "flag" }, "true", true],
    [{ key: "flag" }, "True", true],
    [{ key: "releases[*].port" }, "80", false],
    [{ key: "nothing", keyonly: true }, "other", true],
    [{ key: "absent", keyonly: true }, "", false],
    [{ key: "absent", engine: "yamlpath" }, "1", false],
  ])("%j with %j is %s", async (spec, input, met) => {
    expect(await holds(VALUES, spec, input)).toBe(met);
  });

  it("needs the key in every document, unless the engine is yamlpath", async () => {
    const text = "a: 1\n---\nb: 1\n";
    await expect(holds(text, { key: "a" }, "1")).rejects.toThrow('document 1 has no key "a"');
    expect(await holds(text, { key: "a", engine: "yamlpath" }, "1")).toBe(true);
    expect(await holds("a: 1\n---\na: 2\n", { key: "a", keyonly: true })).toBe(true);
  });
});

describe("a target", () => {
  it.each([
    ["a: 1.9\n", "1.10", 'a: "1.10"\n'],
    ["a: 1.8\n", "1.9", "a: 1.9\n"],
    ["a: 1.10\n", "1.10", "a: 1.10\n"],
    ["a: 1.10\n", "1.1", "a: 1.1\n"],
    ["a: 1\n", "010", 'a: "010"\n'],
    ["a: 1\n", "1234e56", 'a: "1234e56"\n'],
    ["a: 1.2.3\n", "2", 'a: "2"\n'],
    ["a: x\n", "e1", 'a: "e1"\n'],
    ["a: x\n", "no", 'a: "no"\n'],
    ["a: x\n", "2024-01-02", 'a: "2024-01-02"\n'],
    ["a: x\n", ">=1.0", 'a: ">=1.0"\n'],
    ["a: x\n", "1.2@sha256:ab", "a: 1.2@sha256:ab\n"],
    ["a: x\n", "y\nb: injected", 'a: "y\\nb: injected"\n'],
    ["a: false\n", "true", "a: true\n"],
    ["a:   'x'   # why\n\n\nb:    1", "it's", "a:   'it''s'   # why\n\n\nb:    1"],
    ['a: "x"\n', "2", 'a: "2"\n'],
    ["{a: x, b: y}", "1,2", '{a: "1,2", b: y}'],
    ["a:\nb: 1\n", "x", "a: x\nb: 1\n"],
    ["a: # later\n", "x", "a: x # later\n"],
    ["a: &v x\nb: *v\n", "z", "a: &v z\nb: *v\n"],
    ["b: &v x\na: *v\n", "z", "b: &v x\na: z\n"],
    ["a: !Ref x\n", "z", "a: z\n"],
    ["a: !!str 1\n", "1.10", "a: !!str 1.10\n"],
    ["a: >- # c\n    x\n\nb: 1\n", "z", "a: >- # c\n    z\n\nb: 1\n"],
    ["a: |\r\n  x\r\nb: 1\r\n", "p\nq\n", "a: |\r\n  p\r\n  q\r\nb: 1\r\n"],
    ["a: x\n---\n# note\na: y\n---\n", "z", "a: z\n---\n# note\na: z\n---\n"],
  ])("turns %j with %j into %j", async (text, value, edited) => {
    expect(await write(text, { key: "a" }, value)).toBe(edited);
  });

  it.each([
    ['cert: "one\ntwo"\n'],
    ["k:\n  list: [\n  1,\n2\n]\n  more: |\n    x\n"],
    ['k: "x"#tight\n'],
    ["k: {{ .Values.x }}\n"],
  ])("edits beside %j, which is not standard but common", async (odd) => {
    expect(await write(`${odd}a: x\n`, { key: "a" }, "z")).toBe(`${odd}a: z\n`);
  });

  it("sets several keys and every match, and reports each", async () => {
    const text = "a: v1\nl:\n- v: v1\n- v: v2\n- v: v0\n";
    const { folder, transitions } = await run("target", text, { keys: ["a", "l[*].v"], value: "v2" }, "unused");
    expect(readIn(folder, "f")).toBe("a: v2\nl:\n- v: v2\n- v: v2\n- v: v2\n");
    expect(transitions).toEqual([
      { file: "f", at: "a", from: "v1", to: "v2" },
      { file: "f", at: "l[*].v", from: "v1", to: "v2" },
      { file: "f", at: "l[*].v", from: "v0", to: "v2" },
    ]);
  });

  it.each([
    ["a: x\r\n", "a: z # v2\r\n"],
    ["a: x   # v1\n", "a: z   # v2\n"],
    ["{a: x, b: '#'}\n", "{a: z, b: '#'} # v2\n"],
    ["a: z # v1\n", "a: z # v1\n"],
  ])("writes a comment along with a change to %j", async (text, edited) => {
    expect(await write(text, { key: "a", comment: "v2" }, "z")).toBe(edited);
  });

  it("counts documents as YAML does, and warns where Updatecli counts a comment", async () => {
    const spec = { key: "a", documentindex: 1 };
    const { folder, warnings } = await run("target", "# licence\n---\na: x\n---\na: x\n", spec, "z");
    expect(readIn(folder, "f")).toBe("# licence\n---\na: x\n---\na: z\n");
    expect(warnings).toEqual([expect.stringContaining("documentindex")]);
    expect((await run("target", "# licence\na: x\n---\na: x\n", spec, "z")).warnings).toEqual([]);
  });

  it("passes over files without the key under searchpattern", async () => {
    const files = { "c/1.yaml": "a: x\n", "c/2.yaml": "b: x\n", "c/d/3.yaml": "a: x\n" };
    const spec = { file: "c/*.yaml", searchpattern: true, key: "a" };
    expect((await runKind(yaml, "target", spec, { files, input: "z" })).changed).toEqual(["c/1.yaml"]);
  });

  it("is skipped under yamlpath when no file has the key", async () => {
    expect(await run("target", "b: 1\n", { key: "a", engine: "yamlpath" }, "z")).toMatchObject({ result: "skipped" });
  });

  it.each([
    ["b: 1\n", "a", 'f: there is no key "a"'],
    ["a: {b: 1}\n", "a", "holds a map"],
    ["a: 1\na: 2\n", "a", 'line 2 repeats the key "a"'],
    ["a: 1\nb: [\n", "a", /line \d is not valid YAML/],
    ['a: 1\nb: "open\nc: 2\n', "a", /line \d is not valid YAML/],
    ["a: !!int 1\n", "a", "does not fit the !!int tag"],
    [VALUES, "merged.tag", "takes its value from line 2, which other keys share"],
  ])("refuses %j at %s", async (text, key, message) => {
    await expect(write(text, { key }, "z")).rejects.toThrow(message);
  });
});

describe("limits", () => {
  const level = (at) => `l${at + 1}: &l${at + 1} [${Array(9).fill(`*l${at}`)}]\n`;
  const bomb = `l0: &l0 [x]\n${Array.from({ length: 30 }, (_, at) => level(at)).join("")}a: x\n`;

  it("edits beside an alias bomb without expanding it", async () => {
    expect(await write(bomb, { key: "a" }, "z")).toBe(bomb.replace("a: x", "a: z"));
  });

  it.each(["$..a", `$.l30${"[*]".repeat(30)}`])("stops %s from walking an alias bomb", async (key) => {
    await expect(read(bomb, { key })).rejects.toThrow("expand past the limit");
  });

  it("refuses merge keys that multiply, a cycle and endless nesting", async () => {
    const wide = `w: &w {${Array.from({ length: 2000 }, (_, at) => `k${at}: 1`)}}\nl:\n${"- <<: *w\n".repeat(2000)}`;
    await expect(read(wide, { key: "w" })).rejects.toThrow("expand past the limit");
    await expect(read("a: &a [*a]\n", { key: "a" })).rejects.toThrow("has no anchor that ends before it");
    await expect(read("[".repeat(20_000), { key: "a" })).rejects.toThrow("over the limit of 200 levels");
  });
});

it.each([
  ["source", {}, "key: is required"],
  ["source", { keys: ["a"] }, "works only in a target"],
  ["target", { key: "a", keys: ["b"] }, "cannot be used together with key"],
  ["target", { key: "a[" }, "cannot be read"],
  ["condition", { key: "a", keyonly: true, value: "1" }, "cannot be used together with value"],
])("refuses a %s with %j", async (role, spec, message) => {
  await expect(run(role, "a: 1\n", spec)).rejects.toThrow(message);
});

it("sees each edit of a large file whose parse the run keeps", async () => {
  const kept = {};
  const folder = tempFolder({ f: `a: 1\n${"# padding\n".repeat(3000)}` });
  const step = (role, input) =>
    runKind(yaml, role, { file: "f", key: "a" }, { folder, input, shared: async () => kept });
  expect((await step("source")).value).toBe("1");
  const first = kept.file;
  expect((await step("target", "2")).changed).toEqual(["f"]);
  expect(kept.file).toBe(first);
  expect((await step("source")).value).toBe("2");
});

it("refuses an edit that would rename a key through its alias", async () => {
  await expect(write("a: &k x\n*k : 1\n", { key: "a" }, "z")).rejects.toThrow("cannot be written here");
});
