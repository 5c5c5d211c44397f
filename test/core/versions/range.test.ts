import { expect, test } from "vitest";
import { isSimpleRange, rewriteRange } from "../../../core/versions/range.ts";

test.each([
  ["^1.2.3", "2.3.4", "^2.3.4"],
  ["~> 4.0", "5.31.2", "~> 5.31"],
  [">=1", "v2.3.4", ">=2"],
  ["v1.2.0", "2.3", "v2.3.0"],
  ["1.x", "2.3.4", "2.x"],
  ["==1.2.*", "2.3.4", "==2.3.*"],
  ["==1.2", "2.3.4", "==2.3.4"],
  ["~=1.2", "2.3.4", "~=2.3"],
  ["^1.0.0-rc.1", "1.0.0", "^1.0.0"],
  ["^1.0", "1.1.0-rc.2", "^1.1.0-rc.2"],
  ["1.2.3", "1.2.4+build", "1.2.4"],
])("%s with %s is %s", (range, version, expected) => {
  expect(isSimpleRange(range)).toBe(true);
  expect(rewriteRange(range, version)).toBe(expected);
});

test.each(["*", "", "<2", ">1", ">=1, <2", "1 || 2", "1.0 - 2.0", "latest"])("%j is not simple", (range) => {
  expect(isSimpleRange(range)).toBe(false);
});
