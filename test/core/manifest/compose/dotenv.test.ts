import fc from "fast-check";
import { expect, test } from "vitest";
import { formatDotenv, readDotenv } from "../../../../core/manifest/compose/dotenv.ts";

const read = (text, encoding) => Object.fromEntries(readDotenv({ path: ".env", bytes: Buffer.from(text, encoding) }));

test.each([
  ["# note\n\nexport A = b c # note\nB:2\nC=\nD=a#b", { A: "b c", B: "2", C: "", D: "a#b" }],
  ['A=1\nB=$A-${A}\nC=\'$A\'\nD="\\$A $A\\n\\"" # note', { A: "1", B: "1-1", C: "$A", D: '$A 1\n"' }],
  ['A="two\r\nlines"\r\nB=b\r\n', { A: "two\nlines", B: "b" }],
])("reads %j", (text, variables) => {
  expect(read(text)).toEqual(variables);
  expect(read(`\uFEFF${text}`, "utf16le")).toEqual(variables);
});

test.each(["A=1\nhunter2", 'A=1\nB="hunter2', "A=1\nB = 'hunter2"])(
  "names the line of %j, and does not quote it",
  (text) => {
    expect(() => read(text)).toThrow(/^\.env:2: (?!.*hunter2)/);
  },
);

test("refuses a huge file, and a value that doubles itself", () => {
  expect(() => read("#\n".repeat(3e6))).toThrow("over the limit");
  expect(() => read(`A=x\n${"A=$A$A\n".repeat(60)}`)).toThrow("over the limit");
});

test("any text survives being written and read", () => {
  const text = fc.string({ unit: fc.constantFrom(..."aA1n $\\\"'#{}\r\n") });
  const survives = (value) => void expect(read(formatDotenv([["A", value]]))).toEqual({ A: value });
  fc.assert(fc.property(text, survives), { seed: 1, numRuns: 1000 });
});
