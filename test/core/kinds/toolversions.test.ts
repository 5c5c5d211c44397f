import { expect, it } from "vitest";
import toolversions from "../../../core/kinds/toolversions.ts";
import { rolesOf } from "./files/support.ts";

const { read, write } = rolesOf(toolversions);
const TOOLS = "# python 1\r\npython\t3.12  2.7 # both\r\npython-build 1";

it("reads and sets a tool's first version, and nothing else", async () => {
  expect(await read(TOOLS, { key: "python" })).toBe("3.12");
  expect(await write(TOOLS, { key: "python" }, "3.13")).toBe(TOOLS.replace("3.12", "3.13"));
});

it("adds a tool with the file's line ends", async () => {
  expect(await write(TOOLS, { key: "go", createmissingkey: true }, "1.22")).toBe(`${TOOLS}\r\ngo 1.22\r\n`);
});

it.each(["1\nevil 2", "1 2", "#", ""])("refuses the value %j", (value) =>
  expect(write(TOOLS, { key: "python" }, value)).rejects.toThrow("one word each"),
);
