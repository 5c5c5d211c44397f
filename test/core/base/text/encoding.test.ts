import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeText, encodeText, lineEndOf } from "../../../../core/base/text/encoding.ts";

const text = "name: café\n";

it.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
  ["UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["UTF-16 without a mark", Buffer.from(text, "utf16le")],
  ["Latin-1", Buffer.from(text, "latin1")],
])("reads %s", (_, bytes) => {
  expect(decodeText(bytes, "f").text).toBe(text);
});

it("writes back the very bytes that it read", () => {
  const start = fc.constantFrom([], [0xef, 0xbb, 0xbf, 0x61], [0xff, 0xfe, 0x61, 0], [0xfe, 0xff, 0, 0x61]);
  const property = fc.property(start, fc.uint16Array({ min: 1 }), (mark, rest) => {
    const bytes = Buffer.concat([Buffer.from(mark), Buffer.from(rest.buffer)]);
    expect(encodeText(decodeText(bytes, "f"))).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it("drops the mark of a UTF-8 file that holds a stray byte", () => {
  expect(decodeText(Buffer.from([0xef, 0xbb, 0xbf, 0x61, 0xe9]), "f").text).toBe("aé");
});

it("refuses cut-off UTF-16, and UTF-32", () => {
  expect(() => decodeText(Buffer.from([0xff, 0xfe, 0x61]), "a.yaml")).toThrow("a.yaml starts as UTF-16");
  expect(() => decodeText(Buffer.from([0xff, 0xfe, 0, 0]), "a.yaml")).toThrow("UTF-32");
});

it("finds the usual line end", () => {
  expect(["a\r\nb\r\nc\n", "a\nb\r\n", ""].map(lineEndOf)).toEqual(["\r\n", "\n", "\n"]);
});
