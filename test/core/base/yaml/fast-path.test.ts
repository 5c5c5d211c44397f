import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCommonYaml } from "../../../../core/base/yaml/fast-path/index.ts";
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
