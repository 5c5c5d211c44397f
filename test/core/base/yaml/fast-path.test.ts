import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCommonYaml } from "../../../../core/base/yaml/fast-path/index.ts";
import { parseYaml } from "../../../../core/formats/yaml/parse.ts";
import { largeCrd } from "../../../bench/workloads.ts";
import { nearlyYaml, outline, outlineByFullParser } from "./support.ts";

test("whatever the fast path reads, the full parser reads alike", () => {
  let read = 0;
  const agrees = (text) => {
    const documents = parseCommonYaml(text);
    if (!documents) return;
    read++;
    expect(documents.map(outline)).toEqual(outlineByFullParser(text));
  };
  fc.assert(fc.property(nearlyYaml, agrees), { seed: 1, numRuns: 3000 });
  expect(read).toBeGreaterThan(500);
});

test("deferring blocks changes nothing that a reader of the tree sees", () => {
  const seen = (text, maxDeferred) => {
    try {
      const { documents, styles, duplicate, hasAliasKey } = parseYaml(text, maxDeferred);
      return [JSON.stringify(documents), styles, duplicate, hasAliasKey];
    } catch (error) {
      return error.message;
    }
  };
  const agrees = (text, size) => void expect(seen(text, size)).toEqual(seen(text, 0));
  fc.assert(
    fc.property(
      nearlyYaml.filter((text) => parseCommonYaml(text)),
      fc.constantFrom(30, 1000),
      agrees,
    ),
    { seed: 2, numRuns: 600 },
  );
});

test.each([
  ["a large CRD", largeCrd(20_000)],
  ["the same with CRLF", largeCrd(20_000).replaceAll("\n", "\r\n")],
  ["JSON", JSON.stringify({ a: [1, { b: null }], "c d": "e\n" }, null, 2)],
  ["several documents with anchors", "# c\n---\na: &x\n  b: 1\nc:\n  <<: *x\n---\n---\n- d\n"],
])("reads %s", (_, text) => {
  expect(parseCommonYaml(text)?.map(outline)).toEqual(outlineByFullParser(text));
});

test.each(["[".repeat(1e5), "- ".repeat(1e5), `a: "${"\\n".repeat(5e6)}`])("gives up on runaway input %#", (text) => {
  expect(parseCommonYaml(text)).toBeUndefined();
});

test.each(["a: |\n    \n  b\n", "a: >\n\n   \r\n  b\n", 'a: "\\q"\n'])(
  "leaves the mistake in %j to the full parser",
  (text) => {
    expect(parseCommonYaml(text)).toBeUndefined();
    expect(outlineByFullParser(text)).toEqual(expect.any(String));
  },
);
