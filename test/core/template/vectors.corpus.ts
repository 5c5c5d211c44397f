import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { corpus } from "../../support/shared.ts";
import { outputOrNull } from "./support.ts";

const { values, cases } = JSON.parse(readFileSync(join(corpus, "vectors/templates.json"), "utf8"));

it.each(cases)("$template", async ({ template, output }) => {
  expect(await outputOrNull(template, JSON.stringify(values))).toBe(output);
});
