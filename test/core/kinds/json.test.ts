import { describe, expect, it } from "vitest";
import { selectJson } from "../../../core/formats/json/select.ts";
import json from "../../../core/kinds/json.ts";
import { rolesOf } from "./files/support.ts";

const { read, holds, write } = rolesOf(json);

const DATA = `{
  "a": { "b": "1" }, "size": 1234567, "float": 1.10, "none": null, "x.y": { "@scope/name": "^1" },
  "list": [{ "n": "p", "v": "1.0.0" }, { "n": "q", "v": "2.0.0" }, { "n": "p", "v": "1.5.0" }],
  "words": ["a", "b"]
}`;

describe("a source", () => {
  it.each([
    ["dasel/v1", ".a.b", "1"],
    ["dasel/v1", "a.", "map[b:1]"],
    ["dasel/v1", "size", "1234567"],
    ["dasel/v1", "float", "1.10"],
    ["dasel/v1", "none", "<nil>"],
    ["dasel/v1", "words", "[a b]"],
    ["dasel/v1", "words.[#]", "2"],
    ["dasel/v1", "x\\.y.@scope/name", "^1"],
    ["dasel/v1", "list.[1].v", "2.0.0"],
    ["dasel/v1", "list.(n=p).v", "1.0.0"],
    ["dasel/v1", "list.(n!=p).v", "2.0.0"],
    ["dasel/v2", ".list.last().v", "1.5.0"],
    ["dasel/v2", ".list.first().v", "1.0.0"],
    ["dasel/v2", "list.all().filter(equal(n,p)).v", "1.5.0"],
    ["dasel/v2", "list.all().filter(not(equal(n,p))).v", "2.0.0"],
    ["dasel/v2", "words.len()", "2"],
    ["dasel/v3", "list[1].v", "2.0.0"],
    ["dasel/v3", "words...", "b"],
    ["dasel/v3", 'list.filter(n == "p")[0].v', "1.0.0"],
    ["dasel", "list.map(v)...", "1.5.0"],
  ])("with %s reads %s", async (engine, key, value) => {
    expect(await read(DATA, { engine, key })).toBe(value);
  });

  it("puts a query's results through the version filter", async () => {
    expect(await read(DATA, { query: "list.[*].v", versionfilter: { kind: "semver" } })).toBe("2.0.0");
    const older = { key: "list.[*].v", multiple: true, versionfilter: { kind: "semver", pattern: "~1" } };
    expect(await read(DATA, older)).toBe("1.5.0");
  });

  it.each([
    [DATA, "constructor", 'f: there is no key "constructor"'],
    ['{\n"a": 1 "b": 2}', "a", "f: line 2 is not valid JSON: comma expected"],
    ["", "a", "line 1 is not valid JSON"],
    ["[".repeat(100_000), "a", "nested too deeply"],
    [DATA, "a.nope()", "the function nope() is not supported"],
  ])("names what is wrong (%#)", async (text, key, message) => {
    await expect(read(text, { key })).rejects.toThrow(message);
  });
});

it("has a condition that needs every result to be equal", async () => {
  expect(await holds(DATA, { key: "a.b" }, "1")).toBe(true);
  expect(await holds(DATA, { key: "a.b", value: "2" }, "1")).toBe(false);
  expect(await holds(DATA, { query: "list.[*].n" }, "p")).toBe(false);
  await expect(holds(DATA, { key: "absent" }, "1")).rejects.toThrow("there is no key");
});

describe("a target", () => {
  it.each([
    ['{"z":1,\t"a" : "x"}', "2", '{"z":1,\t"a" : "2"}'],
    ['{"a": 1.8}', "1.9", '{"a": 1.9}'],
    ['{"a": 1.9}', "1.10", '{"a": "1.10"}'],
    ['{"a": false}', "true", '{"a": true}'],
    ['{"a": null}', "1", '{"a": "1"}'],
    ['{"a": "x"}', '<"\\\n', '{"a": "<\\"\\\\\\n"}'],
    ['{"a": "\\u0078"}', "x", '{"a": "\\u0078"}'],
    ['{\r\n// why\r\n"a": "x",\r\n}', "y", '{\r\n// why\r\n"a": "y",\r\n}'],
    ['{"a": "x", "a": "y"}', "z", '{"a": "x", "a": "z"}'],
  ])("turns %j with %j into %j", async (text, value, edited) => {
    expect(await write(text, { key: "a" }, value)).toBe(edited);
  });

  it("sets every result of a query, and the first of a key", async () => {
    expect(await write(DATA, { query: "list.(n=p).v" }, "3")).toBe(DATA.replace(/1\.[05]\.0/g, "3"));
    expect(await write(DATA, { key: "list.(n=p).v" }, "3")).toBe(DATA.replace("1.0.0", "3"));
  });

  it.each([
    ["a.c", "there is no key"],
    ["a", "holds a map"],
    ["words.[#]", "is not in the file"],
  ])("refuses %s", async (key, message) => {
    await expect(write(DATA, { key }, "3")).rejects.toThrow(message);
  });
});

it("selects for the jsonmatch transformer, where a missing key is no error", () => {
  expect(selectJson(DATA, "list.all().n", "dasel/v2")).toEqual(["p", "q", "p"]);
  expect(selectJson(DATA, "absent", "dasel/v2")).toEqual([]);
});
