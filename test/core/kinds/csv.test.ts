import fc from "fast-check";
import { expect, it } from "vitest";
import csv from "../../../core/kinds/csv.ts";
import { rolesOf, SEEDED } from "./files/support.ts";

const { read, write } = rolesOf(csv);

it("changes one field, and keeps comments, blank lines, quotes and line ends", async () => {
  const text = (version) => `# Tools\r\nname;version\r\n\r\n"helm";"${version}"\r\n;\r\nkind;1`;
  expect(await write(text("1.9"), { comma: ";", key: ".(name=helm).version" }, "1.10")).toBe(text("1.10"));
});

it("reads back any value that it writes", () =>
  fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(...'a1 ,"#\né'), minLength: 1 }), async (value) => {
      const spec = { key: ".[0].a" };
      const text = await write("a,b\n1,2\n", { ...spec, value });
      expect([await read(text, spec), await read(text, { key: ".[0].b" })]).toEqual([value, "2"]);
    }),
    { ...SEEDED, numRuns: 50 },
  ));

it.each([
  ["a,b\n1\n", "line 2 is not valid CSV: it has 1 fields, and the header 2"],
  ['a,b\n1,"2\n', "line 2 is not valid CSV: a quote is not closed"],
  ['a,b\n1,2"\n', "line 2 is not valid CSV: a quote stands inside a field"],
  ["# only\n", "it has no header line"],
])("refuses %j", (text, message) => expect(read(text, { key: ".[0].a" })).rejects.toThrow(message));
