import fc from "fast-check";
import semver from "semver";
import { expect, test } from "vitest";
import { parseConstraint } from "../../../core/versions/constraint.ts";
import { compareVersions, formatVersion, incrementVersion, parseVersion } from "../../../core/versions/semver.ts";

test.each([
  ["1", "1.0.0"],
  ["v22.04", "22.4.0"],
  ["2024-01-15", "2024.0.0-01-15"],
  ["1.2.3-rc.1+b.07", "1.2.3-rc.1+b.07"],
])("reads %s as %s", (text, expected) => {
  expect(formatVersion(parseVersion(text))).toBe(expected);
});

test.each(["", "V1.0.0", " 1.0.0", "1.0.0\n", "1.2.3.4", "1.0.0rc1", "1.0.0-01", "1.0.0-a..b"])(
  "refuses %j",
  (text) => {
    expect(parseVersion(text)).toBeUndefined();
  },
);

test.each([
  ["1.2.3+b", "major", "2.0.0"],
  ["1.2.3-rc", "minor", "1.3.0"],
  ["1.2.3", "patch", "1.2.4"],
  ["1.2.3-rc", "patch", "1.2.3"],
])("%s's next %s is %s", (text, part, expected) => {
  expect(formatVersion(incrementVersion(parseVersion(text), part))).toBe(expected);
});

test("orders as SemVer does", () => {
  const version = fc
    .tuple(fc.nat(1), fc.nat(1), fc.nat(11), fc.array(fc.constantFrom("0", "2", "10", "a", "B", "-"), { maxLength: 3 }))
    .map(([a, b, c, tail]) => `${a}.${b}.${c}${tail.length ? `-${tail.join(".")}` : ""}`);
  const property = fc.property(
    version,
    version,
    (a, b) => compareVersions(parseVersion(a), parseVersion(b)) === semver.compare(a, b),
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("compares the longest prereleases that it reads", () => {
  expect(compareVersions(parseVersion(`1-${"a".repeat(254)}`), parseVersion(`1-${"b.".repeat(126)}b`))).toBe(-1);
});

test.each([
  [">=1.2, <2", "1.2.0 1.9.9", "1.1.9 2.0.0 1.5.0-rc"],
  ["=> 1.2 =<1.4", "1.4.9", "1.5.0"],
  [">1.2", "1.3.0", "1.2.9"],
  ["!=1.2", "1.3.0", "1.2.9"],
  ["1.2 - 1.4 || 3", "1.4.9 3.9.0", "1.5.0"],
  [">=1.0.0-0 <2", "2.0.0-rc1", "2.0.0"],
  ["~0.0.0", "9.0.0", "1.0.0-a"],
  ["^0.0.3", "0.0.3", "0.0.4"],
  ["^0.2", "0.2.9", "0.3.0"],
  ["<=*", "0.0.9", "0.1.0"],
  ["v1.x.x-0", "1.5.0-a", "2.0.0"],
])("%s takes %s and not %s", (text, taken, refused) => {
  const constraint = parseConstraint(text);
  const all = `${taken} ${refused}`.split(" ");
  expect(all.filter((version) => constraint.test(parseVersion(version))).join(" ")).toBe(taken);
});

test.each(["", ">=1.2<2", "1 ||", ">=1,", "1.2.3.4", "latest", "==1", "1 ".repeat(300)])(
  "%j is no constraint",
  (text) => {
    expect(() => parseConstraint(text)).toThrow("constraint");
  },
);
