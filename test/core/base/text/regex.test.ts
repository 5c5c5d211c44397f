import { expect, test } from "vitest";
import { compileRegex } from "../../../../core/base/text/regex.ts";

test("gives groups with their offsets, also behind characters outside the basic plane", () => {
  const match = compileRegex("v(\\d+)(-rc)?\\.(?P<minor>\\d+)").find("😀 v12.5");
  expect(match).toMatchObject({ start: 3, end: 8, groups: ["v12.5", "12", undefined, "5"] });
  expect(match.spans).toEqual([[3, 8], [4, 6], undefined, [7, 8]]);
});

test.each([
  ["a*", "baaac", "-", "-b-c-"],
  ["", "a😀", "-", "-a-😀-"],
  ["(\\d)_(\\d)", "8_1", "$2.$1", "1.8"],
  ["(\\d)", "8", "$1x|${1}x|$$1|$9|$|${", "|8x|$1||$|${"],
  ["(?P<n>\\d)", "8", "$n ${n} $constructor.", "8 8 ."],
  ["(?m)^", "a\nb", ">", ">a\n>b"],
  ["(?i)[[:alpha:]]+\\z", "1 Ab", "", "1 "],
])("replaces %j in %j by %j as Go does", (pattern, text, replacement, expected) => {
  expect(compileRegex(pattern).replaceAll(text, replacement)).toBe(expected);
});

test("takes a function's result as it is", () => {
  expect(compileRegex("(a)").replaceAll("a", () => "$1")).toBe("$1");
});

test("does not backtrack", () => {
  expect(compileRegex("^(a+)+$").test(`${"a".repeat(5000)}!`)).toBe(false);
});

test("says what is wrong with a pattern", () => {
  expect(() => compileRegex("(a")).toThrow(/"\(a" is not a valid regular expression: missing closing/);
  expect(() => compileRegex("a(?!b)")).toThrow("no lookaround");
});
