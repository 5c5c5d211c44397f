import { expect, test } from "vitest";
import { findViolations, readLayers } from "../../scripts/layers/check.ts";
import { readImports } from "../../scripts/layers/imports.ts";
import { tempFolder } from "../support/folders.ts";

const layers = readLayers("```\ntop/          runs\nleft/  right/  two of a row, and/or more\nbase/         text\n```");
const project = {
  "tsconfig.json": JSON.stringify({
    compilerOptions: { module: "nodenext", allowImportingTsExtensions: true, noEmit: true },
  }),
  "core/base/a.ts": "",
};
const check = (files) => findViolations(readImports(tempFolder({ ...project, ...files }), "."), layers);

test("reads the rows of the drawing", () => {
  expect(layers).toEqual([["top"], ["left", "right"], ["base"]]);
});

test("accepts imports that run downwards or stay in their folder", () => {
  const files = { "core/top/a.ts": 'import "../base/a.ts"; import "./b.ts";', "core/top/b.ts": "" };
  expect(check(files)).toEqual([]);
});

test.each([
  ['import type { A } from "../top/a.ts";', "top", "rows below"],
  ['type A = import("../top/a.ts").A;', "top", "rows below"],
  ['await import("../right/a.ts");', "right", "rows below"],
  ['export * from "../extra/a.ts";', "extra", "in the drawing"],
])("refuses %s", (code, folder, reason) => {
  const found = check({ "core/left/a.ts": code, [`core/${folder}/a.ts`]: "" });
  expect(found.join("\n")).toMatch(new RegExp(`core/left/a.ts imports core/${folder}/a.ts: .*${reason}`));
});

test("refuses a file and a subfolder that import each other", () => {
  const files = {
    "core/top/a.ts": 'import "./part/b.ts";',
    "core/top/part/b.ts": "",
    "core/top/part/c.ts": 'import type { A } from "../a.ts";',
  };
  expect(check(files)).toEqual([
    "a circle: core/top/a.ts imports core/top/part/b.ts, and core/top/part/c.ts imports core/top/a.ts",
  ]);
});
