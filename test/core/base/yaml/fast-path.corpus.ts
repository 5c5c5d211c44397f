import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseCommonYaml } from "../../../../core/base/yaml/fast-path/index.ts";
import { corpus } from "../../../support/shared.ts";
import { outline, outlineByFullParser } from "./support.ts";

test("the fast path and the full parser agree on real files", () => {
  const folder = join(corpus, "manifests");
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /\.ya?ml$/.test(path));
  const read = paths.map((path) => readFileSync(join(folder, path), "utf8")).filter((text) => parseCommonYaml(text));
  for (const text of read) expect(parseCommonYaml(text).map(outline)).toEqual(outlineByFullParser(text));
  expect(read.length).toBeGreaterThan(50);
});
