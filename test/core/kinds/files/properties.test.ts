import { DockerfileParser } from "dockerfile-ast";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { BumplineError } from "../../../../core/base/errors.ts";
import { compileRegex, expand } from "../../../../core/base/text/regex.ts";
import { ENGINES } from "../../../../core/formats/dasel/selector.ts";
import { setSlots } from "../../../../core/formats/dockerfile/edit.ts";
import { byMatcher, byPosition } from "../../../../core/formats/dockerfile/find.ts";
import { parseDockerfile } from "../../../../core/formats/dockerfile/parse.ts";
import { json } from "../../../../core/formats/json/parse.ts";
import { selectJson } from "../../../../core/formats/json/select.ts";
import { replaceMatches, replaceWhole, withLf } from "../../../../core/formats/text.ts";
import { writeNodes } from "../../../../core/formats/tree/write.ts";
import { editYaml, readYaml } from "../../../../core/formats/yaml/index.ts";
import { SEEDED } from "./support.ts";

const oneOf = (...choices) => fc.constantFrom(...choices);
const madeOf = (parts, maxLength = 8) => fc.array(oneOf(...parts), { maxLength }).map((chosen) => chosen.join(""));
const check = (...args) => fc.assert(fc.asyncProperty(...args), SEEDED);

const lineEnd = oneOf("\n", "\r\n");
const value = fc.oneof(
  madeOf([..."01.-+_:exo", "10"], 5),
  madeOf([..." \t\n#:-?,[]{}&*!|>'\"%@`\\a=~", "\r", "é", "😀", "\u0085", "\u2028", "---", "<<"]),
  madeOf([..."a1.+/@-:_"], 5),
  madeOf(["a", "b c", " ", "\n", "\t", "# x"]),
  oneOf("true", "No", "null", "~", "2024-01-02", "1:30", ".inf", "9007199254740993"),
);

/** The text between `before` and `after`, which must both have survived. */
function between(text, before, after) {
  expect([text.slice(0, before.length), text.slice(text.length - after.length)]).toEqual([before, after]);
  expect(text.length).toBeGreaterThanOrEqual(before.length + after.length);
  return text.slice(before.length, text.length - after.length);
}

/** Bad input may be refused, but only with a message meant for users. */
async function unlessRefused(work) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof BumplineError)) throw error;
    return undefined;
  }
}

const inline = oneOf("old", "1.9", "7", "true", "~", "'it''s'", '"a\\tb"', '""');
const block = oneOf("|\n      x\n      y", ">-\n      x", "|+\n      x", "|2\n     x", "two\n      lines");
const yamlCase = fc.oneof(
  fc.tuple(oneOf("# top\na:\n  k:   ", "a:\n  z: 1\n\n  k: &anchor "), inline, oneOf("", "  # c\n", "\n\n\nb: 1")),
  fc.tuple(oneOf("a: { z: 1, k: ", "{a: {k: \n  "), inline, oneOf(" }", ", y: 2}")).map(([before, old, after]) => {
    return [before, old, before.startsWith("{") ? `${after}}` : after];
  }),
  fc.tuple(oneOf("a:\n  k: "), block, oneOf("", "\n", "\n\n# c\nb: 1\n", "\n  y: 2\n")),
);

it("changes only a YAML value's bytes, and YAML 1.1 and 1.2 both read it back", () =>
  check(yamlCase, lineEnd, value, async (parts, end, next) => {
    const [before, old, after] = parts.map((part) => part.replaceAll("\n", end));
    const original = before + old + after;
    const { text, changes } = await editYaml(original, "a.k", next);
    between(text, before, after);
    expect((await editYaml(text, "a.k", next)).text).toBe(text);
    if (changes.length === 0) return void expect(text).toBe(original);
    expect(text.replaceAll(end, "")).not.toMatch(/[\r\n]/);
    for (const version of ["1.1", "1.2"]) {
      const [was, is] = [original, text].map((one) => parse(one, { version }).a.k);
      // Where the old value was a boolean or null, so is a new one that looks like it.
      if (typeof was === "string" || typeof is === "string") expect(is).toBe(next);
      else if (typeof is === "number") expect([typeof was, String(is)]).toEqual(["number", next]);
      else expect(typeof is).toBe(typeof was);
    }
  }));

it("changes only a JSON value's bytes, and JSON.parse reads it back", () =>
  check(fc.json({ maxDepth: 2 }), oneOf('"x"', "1.5", "true", "null"), value, async (other, old, next) => {
    const [before, after] = [`{ "z":${other},\r\n\t"k" :  `, ' ,"a":1.0}'];
    const original = before + old + after;
    const root = json.parse(original);
    const { text } = writeNodes(json, original, root, [root.children[1][1]], "k", next);
    const written = JSON.parse(between(text, before, after));
    expect(String(written)).toBe(next);
    expect(["string", typeof JSON.parse(old)]).toContain(typeof written);
  }));

it("changes only a Dockerfile value's bytes, and another parser reads it back", () =>
  check(
    oneOf("ENV V=", "FROM a\n  env A='1 2' \\\n# c\n  V=", "RUN <<X\nENV V=0\nX\nENV V="),
    oneOf("1", '"a b"', "'1'", '""'),
    oneOf("", "\n", " B=2\n", " \\\n  B=2\nUSER x"),
    lineEnd,
    madeOf([..."a1.:=#'\"\\ é-"]).filter((text) => !/^".*"$/.test(text)),
    async (start, old, rest, end, next) => {
      const [before, after] = [start, rest].map((part) => part.replaceAll("\n", end));
      const find = byMatcher({ keyword: "ENV", matcher: "V" });
      const original = before + old + after;
      const { text, changes } = setSlots(original, parseDockerfile(original), find, next);
      const written = between(text, before, after);
      if (changes.length === 0) return void expect(text).toBe(original);
      expect(find(parseDockerfile(text)).map((slot) => slot.value)).toEqual([next]);
      const pairs = DockerfileParser.parse(text)
        .getENVs()
        .flatMap((env) => env.getProperties());
      expect(pairs.filter((pair) => pair.getName() === "V").map((pair) => pair.getUnescapedValue())).toEqual([written]);
    },
  ));

it("replaces matches in a CRLF file as Go does in the same file with LF", () =>
  check(
    madeOf(["a", "b1", "\n", " ", "😀"], 12),
    oneOf("(a).*", "(?m)^(.*)$", "(\\s+)", "(?s)(a.*)1", "(x*)", "(\n)b"),
    madeOf(["$1 ", "\n", "z", "$$", "😁"], 4),
    async (start, pattern, template) => {
      const [text, regex] = [`${start}\n`, compileRegex(pattern)];
      const crlf = (lines) => lines.replaceAll("\n", "\r\n");
      const edit = (one) => replaceMatches(one, regex, (match) => expand(template, match))?.text ?? one;
      expect(edit(text)).toBe(regex.replaceAll(text, template));
      expect(edit(crlf(text))).toBe(crlf(edit(text)));
    },
  ));

it("settles after one replacement of a whole file, whatever the line ends", () => {
  const lines = madeOf(["a", "b", "\n", "\r\n"]);
  return check(lines, lines, async (old, content) => {
    const { text } = replaceWhole(old, content);
    expect(withLf(text)).toBe(withLf(content));
    expect(replaceWhole(text, content)).toEqual({ text, changes: [] });
  });
});

const DATA = '{"a": [{"k": "x", "a": 1}, {"k": "y"}], "k": "z"}';
const SIGNS = [..."$.[]()*?@'\"\\,:!<-01 ak", "..", "==", "=", "&&", "=~", "/", "[?(", ")]", "[*]", "[0]", ".a", ".k"];

it("reads or clearly refuses any key", () =>
  check(madeOf(SIGNS, 10), async (key) => {
    await unlessRefused(() => readYaml(DATA, key));
    const edit = await unlessRefused(() => editYaml(DATA, key, "new"));
    if (edit) expect(edit.text).toContain("new");
  }));

it("reads or clearly refuses any selector", () => {
  const calls = ["all()", "filter(", "equal(", "map(", "len()", "parent()", "not(", "index(", "[#]", "(?:", "..."];
  return check(madeOf([...SIGNS, ...calls], 10), oneOf(...ENGINES), async (selector, engine) => {
    for (const found of (await unlessRefused(() => selectJson(DATA, selector, engine))) ?? []) {
      expect(found).not.toMatch(/undefined|NaN|object/);
    }
  });
});

it("edits or clearly refuses any YAML text", () =>
  check(
    madeOf([..."\n\n  -[]{},'\"|>#?", "k: ", "k: ", "a", "&x ", "*x", "<<: ", "---\n", "!t "], 12),
    async (text) => {
      const edit = await unlessRefused(() => editYaml(text, "$..k", "new"));
      if (edit) expect(await readYaml(edit.text, "$..k")).toBe("new");
    },
  ));

it("edits or clearly refuses any Dockerfile text", () =>
  check(
    madeOf([..."\n \"'=\\#:@[]V", "\\\n", "\nENV ", "\nFROM ", "\nRUN ", "<<V", "\r\n"], 14),
    oneOf(byMatcher({ keyword: "ENV", matcher: "V" }), byMatcher({ keyword: "FROM", matcher: "V" }), byPosition("RUN")),
    async (text, find) => {
      const edit = await unlessRefused(() => setSlots(text, parseDockerfile(text), find, "new"));
      for (const slot of edit ? find(parseDockerfile(edit.text)) : []) expect(slot.value).toBe("new");
    },
  ));
