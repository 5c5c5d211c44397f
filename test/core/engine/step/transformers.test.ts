import { expect, it } from "vitest";
import { transform } from "../../../../core/engine/step/transformers.ts";

const list = '{"a":[{"v":"x"},{"v":"y"},{"v":"z"}]}';
const all = ".a.all().v";

it.each([
  ["1", { trimprefix: "v", addprefix: "v", addsuffix: "-x" }, "1-x"],
  ["vv1-x-x", { trimprefix: "v", trimsuffix: "-x" }, "v1-x"],
  [
    "ab",
    {
      replacers: [
        { from: "a", to: "b" },
        { from: "b", to: "$&" },
      ],
    },
    "b$&",
  ],
  [
    "abc",
    {
      replacers: [
        { from: "a", to: "1" },
        { from: "ab", to: "2" },
      ],
    },
    "1bc",
  ],
  ["1.2.3", { replacer: { from: ".", to: "_" } }, "1_2_3"],
  ["go1.22.3", { find: "\\d+\\.\\d+" }, "1.22"],
  ["none", { find: "\\d" }, ""],
  ["v1.22", { findsubmatch: { pattern: "v(\\d+)" } }, "v1"],
  ["v1.22", { findsubmatch: { pattern: "v(\\d+)", captureindex: 1 } }, "1"],
  ["v1.22", { findsubmatch: { pattern: "v(\\d+)", captureindex: 5 } }, ""],
  ["v1.22", { findsubmatch: { pattern: "(\\d+)\\.(\\d+)", capturepattern: "\\2-\\10" } }, "22-10"],
  ["1.22.3\n", { find: "\\d+$" }, "3"],
  ["1.22.3\n", { find: "\\d*$" }, "3"],
  ["1.22.3\n", { find: "3\\n" }, "3\n"],
  ["1\n2\n", { find: "\\d$" }, ""],
  ["v1.22\r\n", { findsubmatch: { pattern: "^v(\\d+)\\.\\d+$", captureindex: 1 } }, "1"],
  ["1.22\n", { findsubmatch: { pattern: "([^-]+)", capturepattern: "\\1-alpine" } }, "1.22-alpine\n"],
  ["a\nb\n", { findsubmatch: { pattern: "(a\\n)(b)", capturepattern: "\\1-\\2" } }, "a\n-b"],
  ["v1.2", { semverinc: "patch" }, "1.2.1"],
  ["1.2.3-rc1", { semverinc: "patch" }, "1.2.3"],
  ["1.2.3", { semverinc: "major,minor" }, "2.1.0"],
  ['a"\nb', { quote: true }, '"a\\"\\nb"'],
  ['""a"b""', { unquote: true }, 'a"b'],
  [list, { jsonmatch: { key: ".a.[1].v" } }, "y"],
  [list, { jsonmatch: { key: all, joinmultiplematches: "," } }, "x,y,z"],
  [list, { jsonmatch: { key: all, multiplematchselector: "[-2]" } }, "y"],
  [list, { jsonmatch: { key: all, multiplematchselector: "last" } }, "z"],
  [list, { jsonmatch: { key: ".b", nomatchresult: "<input>" } }, list],
  [list, { jsonmatch: { key: ".b", nomatchresult: "<blank>" } }, ""],
])("%j through %j", async (input, entry, output) => {
  expect(await transform(input, [entry])).toBe(output);
});

it.each([
  ["x", [{ find: "\\d" }, { addprefix: "v" }], "transformer 2 has an empty input"],
  ["x", [{ semverinc: "patch" }], 'transformer 1 (semverinc): "x" is not a version'],
  ["1", [{ semverinc: "major, minor" }], '" minor" is not major, minor or patch'],
  ["x", [{ find: "(" }], "transformer 1 (find)"],
  [list, [{ jsonmatch: { key: all } }], "has 3 matches"],
  [list, [{ jsonmatch: { key: all, multiplematchselector: "[3]" } }], "picks none"],
  [list, [{ jsonmatch: { key: ".b" } }], "nothing matches"],
])("refuses %j through %j", async (input, entries, message) => {
  await expect(transform(input, entries)).rejects.toThrow(message);
});
