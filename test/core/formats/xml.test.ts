import { parseXml } from "@rgrove/parse-xml";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { setText } from "../../../core/formats/xml/edit.ts";
import { parseDocument } from "../../../core/formats/xml/parse.ts";
import { findElement, parsePath } from "../../../core/formats/xml/path.ts";
import { awkwardValue, between, fuzz, rolesOf, SEEDED } from "./support.ts";

const { read, check, write, apply } = rolesOf("xml", "pom.xml");

const POM = `<?xml version='1.0' encoding="UTF-8"?>
<!-- 😀 <version>0</version> -->
<project xmlns="urn:pom" xmlns:x="urn:x">
  <parent><version>0.9</version></parent>
  <version>1.10</version>
  <name> a &amp; b&#x21;<!-- c --><![CDATA[ <c>]]></name>
  <x:tool x:id='a/b[1]'>prefixed</x:tool>
  <dependencies>
    <dependency scope="test" ><artifactId>junit</artifactId><version>4.13</version></dependency>
    <dependency><artifactId>guava</artifactId><version>33.0</version><optional /></dependency>
  </dependencies>
</project>
`;

function edit(text, path, value) {
  const file = { text, encoding: "utf8", bom: false };
  const parsed = parseDocument(file);
  const element = findElement(parsed, path);
  return element ? setText(file, parsed, element, value) : text;
}

describe("source", () => {
  test.each([
    ["/project/version", "1.10"],
    ["project/parent/version", "0.9"],
    ["./project/*/version", "0.9"],
    ["//version", "1.10"],
    ["//dependencies//version", "4.13"],
    ["/project/name", " a & b! <c>"],
    ["//dependency[0]/version", "4.13"],
    ["//dependency[1]/version", "4.13"],
    ["//dependency[2]/version", "33.0"],
    ["//dependency[-1]/version", "33.0"],
    ["//dependency[artifactId='guava']/version", "33.0"],
    ['//dependency[@scope="test"][artifactId]/version', "4.13"],
    ["//dependency[optional]/version", "33.0"],
    ["//dependency[@scope]/version", "4.13"],
    ["//artifactId[text()='guava']/../version", "33.0"],
    ["//artifactId/..[optional][1]/version", "33.0"],
    ["//optional", ""],
    ["//tool", "prefixed"],
    ["//x:tool[@id='a/b[1]']", "prefixed"],
    ["//*[namespace-uri()='urn:x']", "prefixed"],
    ["//*[namespace-prefix()]", "prefixed"],
    ["//*[local-name()='tool'][name()='x:tool']", "prefixed"],
    ["//version[namespace-uri()='urn:pom']", "1.10"],
  ])("%s", async (path, value) => expect(await read(POM, { path })).toBe(value));

  test.each([
    [POM, "/version", 'pom.xml: there is no element at "/version"'],
    [POM, "//y:tool", "no element"],
    [POM, "//dependency[3]", "no element"],
    [POM, "//dependency[@constructor]", "no element"],
    [POM, "//dependency/@scope", "a path ends at an element"],
    [POM, "//a[last()]", "the function last() is not supported"],
    [POM, "//a[b='1' and c='2']", 'expected "]" at character 10'],
    [POM, "", "path: is required"],
    ["<a>😀😀😀😀\n<b>\n</a>", "a", "pom.xml: line 3 is not valid XML: missing end tag for element b"],
    ["<a>&constructor;</a>", "a", "line 1 is not valid XML: named entity isn't defined"],
    ["", "a", "root element is missing"],
    ["<a>".repeat(50_000), "a", "pom.xml is too large or nested too deeply"],
  ])("fails with the place and the cause (%#)", (text, path, message) =>
    expect(read(text, { path })).rejects.toThrow(message),
  );

  test("takes blank lines before the declaration", async () =>
    expect(await read('\n <?xml version="1.0"?><a>1</a>', { path: "a" })).toBe("1"));
});

test("a condition compares the first element's text, and a missing element is not an error", async () => {
  expect((await check(POM, { path: "//version" }, "1.10")).met).toBe(true);
  expect((await check(POM, { path: "//version", value: "0.9" }, "1.10")).met).toBe(false);
  expect(await check(POM, { path: "//none" }, "1")).toMatchObject({
    met: false,
    message: "pom.xml: //none is missing",
  });
});

describe("target", () => {
  test("changes only the first element's text, and reports it", async () => {
    const { bytes, transitions } = await apply(POM, { path: "//dependency/version" }, "5.0");
    expect(bytes.toString()).toBe(POM.replace("4.13", "5.0"));
    expect(transitions).toEqual([{ file: "pom.xml", at: "//dependency/version", from: "4.13", to: "5.0" }]);
  });

  test.each([
    ["<a>1</a>", "<2> & 'é'", "<a>&lt;2&gt; &amp; 'é'</a>"],
    ["<a b='>' />", "2", "<a b='>' >2</a>"],
    ["<!--😀--><x:a/>", "2", "<!--😀--><x:a>2</x:a>"],
    ["<a></a >", "2", "<a>2</a >"],
    ["<a><!-- c --></a>", "2", "<a>2<!-- c --></a>"],
    ["<a><!-- c -->1</a>", "2", "<a><!-- c -->2</a>"],
    ["<a>1<!-- c -->.0</a>", "2", "<a>2<!-- c --></a>"],
    ["<a>1<b>x</b>y</a>", "2", "<a>2<b>x</b>y</a>"],
    ["<a><![CDATA[1]]></a>", "<2>", "<a><![CDATA[<2>]]></a>"],
    ["<a><![CDATA[1]]></a>", "]]>", "<a>]]&gt;</a>"],
    ["\r\n<a>\r\n1\r\n</a>\r\n", "x\ny\r", "\r\n<a>x\r\ny&#xD;</a>\r\n"],
    ["<a>&#49;</a>", "1", "<a>&#49;</a>"],
  ])("%j given %j", async (text, value, edited) => expect(await write(text, { path: "a" }, value)).toBe(edited));

  test.each([
    ["//none", "1", "no element"],
    ["//dependencies", "1", "pom.xml: <dependencies> on line 8 holds other elements"],
    ["//version", "a\x01", "XML cannot hold the value's character U+0001"],
  ])("refuses %s", (path, value, message) => expect(write(POM, { path }, value)).rejects.toThrow(message));

  test("any value replaces only the old one's bytes and reads back", () => {
    const noise = fc.string({ unit: fc.constantFrom("\n", "\r\n", "\r", "😀", "<!--<v>-->", "<o a='/>'/>", "&lt;") });
    const olds = fc.constantFrom("", "1", "\r\n 1\r\n", "&amp;😀", "<![CDATA[1\r\n]]>", "a<![CDATA[b]]>c");
    const property = fc.property(noise, olds, noise, awkwardValue, (head, old, tail, value) => {
      fc.pre(!/[^\t\n\r\x20-\uFFFD\u{10000}-\u{10FFFF}]/u.test(value));
      const [before, after] = [`<r>${head}<v k="1">`, `</v>${tail}</r>`];
      const written = between(edit(before + old + after, "/r/v", value), before, after);
      expect(parseXml(`<v>${written}</v>`).root.text).toBe(value);
    });
    fc.assert(property, SEEDED);
  });
});

describe("encodings", () => {
  const legacy = (encoding, body) => Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>${body}`, "latin1");

  test.each([
    ["ISO-8859-1", "caf\xe9", "café"],
    ["windows-1252", "\x80", "€"],
    ["windows-1251", "\xe4\xe0", "да"],
  ])("reads %s", async (encoding, bytes, value) =>
    expect(await read(legacy(encoding, `<a>${bytes}</a>`), { path: "a" })).toBe(value),
  );

  test.each([
    ["ISO-8859-1", "\xe9"],
    ["US-ASCII", ""],
    ["Shift_JIS", "\x93\xfa"],
    ["UTF-8", "\xff"],
  ])("writes references into %s, and keeps its other bytes", async (encoding, comment) => {
    const { bytes } = await apply(legacy(encoding, `<!--${comment}--><a><![CDATA[1]]></a>`), { path: "a" }, "é😀");
    expect(bytes).toEqual(legacy(encoding, `<!--${comment}--><a>&#xE9;&#x1F600;</a>`));
  });
});

describe("entities", () => {
  const laughs = Array.from({ length: 30 }, (_, at) => `<!ENTITY e${at + 1} "&e${at};&e${at};">`).join("");
  const text = `<!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY out SYSTEM "pom.xml"><!ENTITY e0 "ha">${laughs}]>
<r><out>&out;</out><big>&e30;</big><v>&amp;out;</v></r>`;

  test("are never expanded or overwritten", async () => {
    await expect(read(text, { path: "//out" })).rejects.toThrow("<out> on line 2 uses the entity &out;");
    await expect(write(text, { path: "//big" }, "1")).rejects.toThrow("uses the entity &e30;");
  });

  test("do not stand in the way of other elements", async () => {
    expect(await read(text, { path: "//v" })).toBe("&out;");
    expect(await write(text, { path: "//v" }, "2")).toBe(text.replace("&amp;out;", "2"));
  });
});

test("a damaged file is refused clearly, or can still be edited", () =>
  fuzz(POM.replaceAll("\n", "\r\n"), (text) => edit(text, "//name", "<2>")));

test("a damaged path is refused clearly, or can be followed", () => {
  const parsed = parseDocument({ text: POM, encoding: "utf8", bom: false });
  fuzz("//dependency[@scope='test'][-1]/*[text()]/../version", (path) => parsePath(path) && findElement(parsed, path));
});
