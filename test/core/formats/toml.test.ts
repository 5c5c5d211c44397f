import fc from "fast-check";
import { getStaticTOMLValue, parseTOML } from "toml-eslint-parser";
import { describe, expect, test } from "vitest";
import { toml } from "../../../core/formats/toml/index.ts";
import { writeNodes } from "../../../core/formats/tree/write.ts";
import { awkwardValue, between, fuzz, rolesOf, SEEDED } from "./support.ts";

const { read, check, write, apply } = rolesOf("toml", "Cargo.toml");

const CARGO = `# The crate 😀
[package]
name    = "demo"
version = "1.2.3"   # bumped by a bot
rust    = 1.10
mask    = 0xff
size    = 1_000
publish = false
since   = 2024-01-02

[dependencies]
serde = { version = '1.0.1', features = ["derive", "rc"] }
tokio.version = "1.40"
"a.b" = "dotted"
__proto__ = "own"

[[bin]]
name = "one"
version = "2.0.0"

[[bin]]
name = "two"
version = "1.5.0"

[bin.extra]
level = 3

[package.metadata]
late = "yes"
`;

/** Version 1.0, which every reader knows. */
const dataOf = (text) => getStaticTOMLValue(parseTOML(text, { tomlVersion: "1.0" }));

describe("source", () => {
  test.each([
    [{ key: "package.version" }, "1.2.3"],
    [{ key: ".package.rust" }, "1.10"],
    [{ key: "package.mask" }, "255"],
    [{ key: "package.size" }, "1000"],
    [{ key: "package.publish" }, "false"],
    [{ key: "package.since" }, "2024-01-02"],
    [{ key: "package.metadata.late" }, "yes"],
    [{ key: "dependencies.serde.version" }, "1.0.1"],
    [{ key: "dependencies.serde.features" }, "[derive rc]"],
    [{ key: "dependencies.serde.features.[1]" }, "rc"],
    [{ key: "dependencies.tokio.version" }, "1.40"],
    [{ key: "dependencies.a\\.b" }, "dotted"],
    [{ key: "dependencies.__proto__" }, "own"],
    [{ key: "bin.[1].extra.level" }, "3"],
    [{ key: "bin.(name=two).version" }, "1.5.0"],
    [{ query: "bin.[*].version", versionfilter: { kind: "semver" } }, "2.0.0"],
    [{ key: "bin.all().version", engine: "dasel/v2" }, "1.5.0"],
    [{ key: "bin[0].name", engine: "dasel/v3" }, "one"],
  ])("%j", async (spec, value) => expect(await read(CARGO, spec)).toBe(value));

  test("reads TOML 1.1", async () => expect(await read('a = {\n  b = "1",\n}\n', { key: "a.b" })).toBe("1"));

  test("a string of several lines is the same with CRLF", async () => {
    for (const quotes of ['"""', "'''"]) {
      expect(await read(`a = ${quotes}\r\nx\r\ny${quotes}\r\n`, { key: "a" })).toBe("x\ny");
    }
  });

  test.each([
    [CARGO, 'Cargo.toml: there is no key "a"'],
    ["a = 1\na = 2\n", /Cargo.toml: line 2 is not valid TOML: defining a key multiple times/],
    ['\n\na = "open\n', /Cargo.toml: line 3 is not valid TOML/],
    [`a = ${"[".repeat(20_000)}${"]".repeat(20_000)}`, "Cargo.toml is too large or nested too deeply"],
  ])("fails with the place and the cause (%#)", (text, message) =>
    expect(read(text, { key: "a" })).rejects.toThrow(message),
  );
});

test("a condition compares every result with the value, or else the input", async () => {
  expect((await check(CARGO, { key: "package.version" }, "1.2.3")).met).toBe(true);
  expect((await check(CARGO, { key: "package.version", value: "1" }, "1.2.3")).met).toBe(false);
  expect((await check(CARGO, { query: "bin.[*].version" }, "2.0.0")).met).toBe(false);
  await expect(check(CARGO, { key: "nothing" }, "1")).rejects.toThrow("no key");
});

describe("target", () => {
  test("changes only the value, and reports it", async () => {
    const { bytes, transitions } = await apply(CARGO, { key: "package.version" }, "1.3.0");
    expect(bytes.toString()).toBe(CARGO.replace("1.2.3", "1.3.0"));
    expect(transitions).toEqual([{ file: "Cargo.toml", at: "package.version", from: "1.2.3", to: "1.3.0" }]);
  });

  test("a query sets every result", async () =>
    expect(await write(CARGO, { query: "bin.[*].version" }, "9.0.0")).toBe(CARGO.replace(/2\.0\.0|1\.5\.0/g, "9.0.0")));

  test.each([
    ['"1"', "2", '"2"'],
    ["'1'", "a\\b", "'a\\b'"],
    ["'1'", "it's", `"it's"`],
    ['"""\n1"""', 'a"b', '"""\na\\"b"""'],
    ["'''1'''", "it's so", "'''it's so'''"],
    ["1", "2", "2"],
    ["1.9", "1.10", '"1.10"'],
    ["1", "v2", '"v2"'],
    ["true", "false", "false"],
    ["2024-01-02", "2025-03-04T05:06:07Z", "2025-03-04T05:06:07Z"],
    ["2024-01-02", "2025-02-30", '"2025-02-30"'],
    ["2024-01-02", "2025-01-01 # x", '"2025-01-01 # x"'],
  ])("%s given %s becomes %s", async (old, value, written) =>
    expect(await write(`a = ${old} # c`, { key: "a" }, value)).toBe(`a = ${written} # c`),
  );

  test("refuses a missing key and a table", async () => {
    await expect(write(CARGO, { key: "package.edition" }, "1")).rejects.toThrow("no key");
    await expect(write(CARGO, { key: "package" }, "1")).rejects.toThrow("holds a map");
  });

  test("any value replaces only the old one's bytes and reads back", () => {
    const olds = fc.constantFrom(
      '"x"',
      "'x'",
      '"""\nx\ny"""',
      "'''\r\nx'''",
      '""',
      "''",
      "12",
      "1.5",
      "true",
      "12:30:00",
    );
    const places = fc.constantFrom(
      ["# 😀\r\nz = 1\r\n[t]\r\n  k\t= ", "  # c\r\n"],
      ["t = { j = 'é', k = ", " }"],
      ["t . 'k'=", ""],
    );
    const property = fc.property(places, olds, awkwardValue, ([before, after], old, value) => {
      const text = before + old + after;
      const root = toml.parse(text);
      const node = root.children.at(-1)[1].children.at(-1)[1];
      const edited = writeNodes(toml, text, root, [node], "t.k", value).text;
      const literal = between(edited, before, after);
      const { k } = dataOf(edited).t;
      expect(k instanceof Date ? literal : String(k)).toBe(value);
      if (node.type === "string") expect(k).toBe(value);
    });
    fc.assert(property, SEEDED);
  });
});

describe("createmissingkey", () => {
  const create = (text, key) => write(text, { key, createmissingkey: true }, "1");

  test.each([
    ["", "a", 'a = "1"\n'],
    ["", "a.b", '[a]\nb = "1"\n'],
    ["x = 0 # c\n\n[t]\n", "a", 'x = 0 # c\na = "1"\n\n[t]\n'],
    ["[t]\n", "a", 'a = "1"\n[t]\n'],
    ["[t] # c\n\n[u]\n", "t.a", '[t] # c\na = "1"\n\n[u]\n'],
    ["[t]\r\n  x = [\r\n 0,\r\n] # c\r\n[u]", "t.a", '[t]\r\n  x = [\r\n 0,\r\n] # c\r\n  a = "1"\r\n[u]'],
    ["[t]\nx = 0", "t.a", '[t]\nx = 0\na = "1"'],
    ["[t]\nx = 0\n", "t.u.a\\.b", '[t]\nx = 0\n\n[t.u]\n"a.b" = "1"\n'],
    ["[t.u]\nx = 0", "t.a", '[t.u]\nx = 0\n\n[t]\na = "1"'],
    ["[t]\nu.x = 0\n", "t.u.a", '[t]\nu.x = 0\nu.a = "1"\n'],
    ["t = { x = 0 }\n", "t.u.a", 't = { x = 0, u.a = "1" }\n'],
    ["t = {}\n", "t.a", 't = { a = "1" }\n'],
    ["t = [{ x = 0 }]\n", "t.0.a", 't = [{ x = 0, a = "1" }]\n'],
    ["[[t]]\n[[t]]\n", "t.0.u.a", '[[t]]\nu.a = "1"\n[[t]]\n'],
    ["a = '0'\n", "a", "a = '1'\n"],
  ])("%j gets %s", async (text, key, edited) => expect(await create(text, key)).toBe(edited));

  test("refuses a key below a value or a list", async () => {
    await expect(create("\nt = 1\n", "t.a")).rejects.toThrow('"t" on line 2 is a number, not a table');
    await expect(create("[[t]]\n", "t.a")).rejects.toThrow('"t" on line 1 is a list, not a table');
  });

  test("only adds bytes, and only that key", () => {
    const text = "r = 0\nd.x = 0\ni = { x = 0, i = {} }\n[h.h]\nd.d.x = 0 # c\n[e]\n[h.e.h]\n";
    const paths = fc.array(fc.constantFrom("d", "i", "h", "e", "n"), { maxLength: 4 });
    const property = fc.property(paths, fc.constantFrom("new", "a b", "é", '"'), awkwardValue, (path, name, value) => {
      const edited = toml.create(text, [...path, name], value);
      const expected = dataOf(text);
      path.reduce((table, part) => Object.assign(table, { [part]: table[part] ?? {} })[part], expected)[name] = value;
      expect(dataOf(edited)).toEqual(expected);
      const at = [...text].findIndex((character, index) => character !== edited[index]);
      between(edited, at === -1 ? text : text.slice(0, at), at === -1 ? "" : text.slice(at));
    });
    fc.assert(property, SEEDED);
  });
});

test("a damaged file is refused clearly, or can still be added to", () =>
  fuzz(CARGO, (text) => toml.create(text, ["package", "metadata", "added"], "1"), 600));
