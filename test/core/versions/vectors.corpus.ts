import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseConstraint } from "../../../core/versions/constraint.ts";
import { compareVersions, parseVersion } from "../../../core/versions/semver.ts";
import { parseTime } from "../../../core/versions/time/parse.ts";
import { corpus } from "../../support/shared.ts";

const read = (name) => JSON.parse(readFileSync(`${corpus}/vectors/${name}.json`, "utf8"));
const { versions, cases } = read("semver");

test.each(cases)("the constraint $pattern agrees with Go", ({ pattern, strict, matches, invalid }) => {
  if (invalid) return expect(() => parseConstraint(pattern)).toThrow("constraint");
  const constraint = parseConstraint(pattern);
  const found = versions.filter((text) => parseVersion(text, { strict }) && constraint.test(parseVersion(text)));
  expect(found.sort((a, b) => compareVersions(parseVersion(b), parseVersion(a)))).toEqual(matches);
});

test.each(read("time-layouts").cases)("$text in the layout $layout agrees with Go", ({ layout, text, time }) => {
  expect(parseTime(layout, text)).toBe(time ? Date.parse(time) : undefined);
});
