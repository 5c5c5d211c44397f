import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readVersion, writeVersion } from "../../../core/formats/gomod/index.ts";
import { runManifests } from "../../support/manifests.ts";
import { awkwardValue, between, fuzz, rolesOf, SEEDED } from "./support.ts";

const { read, check, write, apply } = rolesOf("golang/gomod", "go.mod");

const GO_MOD = `// go 1.1 😀
module example.com/demo

go 1.21 // the oldest
toolchain go1.22.5

require example.com/one v1.0.0
require ()
require(
\texample.com/two/v2   v2.3.0 // pinned
\t"example.com/quoted" "v0.1.0"
\texample.com/deep v0.2.0 // indirect
\texample.com/why v0.3.0 //indirect; for tests
\texample.com/near v0.4.0 // indirectly useful
\texample.com/short v1.7
\tgopkg.in/yaml.v3 v3.0.1
)

exclude example.com/one v0.9.0
retract [v0.0.1, v0.0.2]
tool example.com/one/cmd

replace example.com/one => example.com/fork/v4 v4.0.0
replace (
\texample.com/deep v0.1.0 => example.com/deep v0.1.5
\texample.com/deep v0.2.0 => example.com/deep v0.2.5
\texample.com/why => ../why
)
`;

const of = (name, more) => ({ module: `example.com/${name}`, ...more });

describe("source", () => {
  test.each([
    [{}, "1.21"],
    [of("one"), "v1.0.0"],
    [of("two/v2"), "v2.3.0"],
    [of("quoted"), "v0.1.0"],
    [of("deep", { indirect: true }), "v0.2.0"],
    [of("why", { indirect: true }), "v0.3.0"],
    [of("near"), "v0.4.0"],
    [of("short"), "v1.7.0"],
    [of("one", { replace: true }), "v4.0.0"],
    [of("deep", { replace: true }), "v0.1.5"],
    [of("deep", { replace: true, replaceversion: "v0.2.0" }), "v0.2.5"],
  ])("%j", async (spec, value) => expect(await read(GO_MOD, spec)).toBe(value));

  test("the file is go.mod unless it is named", async () => {
    const { steps } = await runManifests("sources: { go: { kind: golang/gomod } }", { files: { "go.mod": GO_MOD } });
    expect(steps.go).toMatchObject({ result: "success", value: "1.21" });
  });

  test.each([
    [of("two"), "go.mod: there is no require line for example.com/two"],
    [of("deep"), "example.com/deep is marked // indirect; set indirect: true"],
    [of("one", { indirect: true }), "is not marked // indirect; set indirect: false"],
    [of("deep", { replace: true, replaceversion: "v9.0.0" }), "no replace line for example.com/deep v9.0.0"],
    [of("why", { replace: true }), "line 27 replaces example.com/why by ../why, which has no version"],
  ])("does not find %j", (spec, message) => expect(read(GO_MOD, spec)).rejects.toThrow(message));

  test("says when there is no go line", () => expect(read("module a\n", {})).rejects.toThrow('there is no "go" line'));

  test.each([
    ["go 1.22", 'it is the second "go" line'],
    ["require a", "expected a module and its version"],
    ["require (\na v1.0.0\n", '"require (" is not closed'],
    ["replace a v1.0.0", "expected module [version] => module version"],
    ['require "a v1.0.0', "a string is not closed"],
    ["/* c */", "comments start with //"],
    ["<<<<<<< HEAD", 'unknown directive "<<<<<<<"'],
  ])("refuses %j", (rest, reason) =>
    expect(read(`go 1.21\n${rest}`, {})).rejects.toThrow(`go.mod: line 2 is not valid in a go.mod: ${reason}`),
  );
});

test("a condition compares the version, or with none tests that the line is there", async () => {
  expect((await check(GO_MOD, {}, "1.21")).met).toBe(true);
  expect((await check(GO_MOD, {}, "1.21.0")).met).toBe(false);
  expect((await check(GO_MOD, of("one", { version: "v1.0.0" }), "v2")).met).toBe(true);
  expect((await check(GO_MOD, of("why", { replace: true }))).met).toBe(true);
  expect((await check(GO_MOD, of("why", { replace: true }), "v1.0.0")).met).toBe(false);
  await expect(check(GO_MOD, of("none"))).rejects.toThrow("no require line");
});

describe("target", () => {
  test.each([
    [of("two/v2"), "v2.3.0", "v2.4.0-rc.1"],
    [of("quoted"), "v0.1.0", "v1.0.0"],
    [of("one"), "v1.0.0", "v3.0.0+incompatible"],
    [of("one"), "v1.0.0", "0123abcd4567"],
    [{ module: "gopkg.in/yaml.v3" }, "v3.0.1", "v3.0.2"],
    [of("deep", { indirect: true }), "v0.2.0", "v0.0.0-20240102030405-0123abcd4567"],
    [of("one", { replace: true }), "v4.0.0", "v4.1.0"],
    [of("deep", { replace: true }), "v0.1.5", "v0.1.6"],
    [of("deep", { replace: true, replaceversion: "v0.2.0" }), "v0.2.5", "v0.2.6"],
  ])("%j goes from %s to %s", async (spec, from, to) => {
    const { bytes, transitions } = await apply(GO_MOD, spec, to);
    expect(bytes.toString()).toBe(GO_MOD.replace(from, to));
    expect(transitions).toEqual([{ file: "go.mod", at: spec.module, from, to }]);
  });

  test("sets both lines of a module that is required twice", async () =>
    expect(await write("require a v1.0.0\nrequire a v1.5.0", { module: "a", version: "v1.2.0" }, "v1.9.0")).toBe(
      "require a v1.2.0\nrequire a v1.2.0",
    ));

  test.each([
    ["1.21", "1.22.3", "1.22"],
    ["1.21", "1.21.9", "1.21"],
    ["1.21.0", "1.22", "1.22.0"],
    ["1.21.0", "v1.22.3", "1.22.3"],
    ["1.21rc1", "1.22.3", "1.22.3"],
  ])("go %s given %s becomes %s", async (old, value, written) =>
    expect(await write(`go ${old}\ntoolchain go1.21.0`, {}, value)).toBe(`go ${written}\ntoolchain go1.21.0`),
  );

  test.each([
    [{}, "go1.22", "is not a Go version"],
    [of("one"), "1.1.0", 'add the "v" with the transformer addprefix'],
    [of("one"), "v1.1.0\nreplace a => ./b", "is not a module's version"],
    [of("one"), "v2.0.0", "v2.0.0 is not a version of example.com/one"],
    [of("two/v2"), "v3.0.0", "its own path"],
    [{ module: "gopkg.in/yaml.v3" }, "v4.0.0", "its own path"],
    [of("why", { replace: true }), "v1.0.0", "which has no version"],
  ])("%j refuses %j", (spec, value, message) => expect(write(GO_MOD, spec, value)).rejects.toThrow(message));

  test("a version replaces only the old one's bytes and reads back; other text is refused", () => {
    const gap = fc.constantFrom(" ", "\t", "  \t");
    const ending = fc.constantFrom("\n", "\r\n", "// v1.0.0\n", " // 😀\r\n");
    const version = fc
      .tuple(fc.nat(1), fc.nat(), fc.nat(), fc.constantFrom("", "-rc.1", "-0.20240102030405-0123abcd4567"))
      .map(([major, minor, patch, tail]) => `v${major}.${minor}.${patch}${tail}`);
    const property = fc.property(gap, ending, fc.boolean(), version, awkwardValue, (space, end, inBlock, to, junk) => {
      const before = `${GO_MOD}require${space}${inBlock ? `(${end}` : ""}a${space}`;
      const after = end + (inBlock ? ")" : "");
      const set = (value) => writeVersion(`${before}v0.0.0-old${after}`, { module: "a" }, value).text;
      expect(between(set(to), before, after)).toBe(to);
      expect(readVersion(set(to), { module: "a" })).toBe(to);
      expect(() => set(`${to} ${junk}`)).toThrow("is not a module's version");
    });
    fc.assert(property, SEEDED);
  });
});

test("a damaged file is refused clearly, or can still be edited", () =>
  fuzz(GO_MOD, (text) => writeVersion(text, of("two/v2"), "v2.9.0")));
