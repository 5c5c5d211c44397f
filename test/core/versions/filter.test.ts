import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { age, withinAge } from "../../../core/versions/age.ts";
import { outputOf, pickVersion, versionFilter } from "../../../core/versions/filter.ts";
import { KINDS } from "../../../core/versions/kinds.ts";
import { filterReleases } from "../../../core/versions/release-type.ts";
import { parseDuration } from "../../../core/versions/time/duration.ts";

const pick = async (names, filter) => (await pickVersion(names.split(" "), versionFilter.parse(filter))).name;
const underscores = { pattern: "_", replacement: "." };

test.each([
  [{}, "2.0 1.0", "1.0"],
  [{ pattern: "2.0" }, "2.0 1.0", "2.0"],
  [{ kind: "lex" }, "1.2 1.10", "1.2"],
  [{ kind: "lex" }, "😀 ～", "😀"],
  [{ kind: "regex", pattern: "^v1" }, "v1.9 v1.2 v2.0", "v1.2"],
  [{ kind: "regexp", pattern: "8\\.1", replaceall: underscores }, "c-8_1 c-7_1", "c-8_1"],
  [{ kind: "semver" }, "v1.10.0 v1.9.0 v2.0.0-rc.1 junk", "v1.10.0"],
  [{ kind: "semver", pattern: ">=0.0.0-0" }, "v2.0.0-rc.10 v2.0.0-rc.2 v1.0.0", "v2.0.0-rc.10"],
  [{ kind: "semver", strict: true }, "1.0.0 v2.0.0 3.0", "1.0.0"],
  [{ kind: "semver" }, "1.2 v1.2.0 1.2.0", "1.2"],
  [{ kind: "semver" }, "9007199254740992 9007199254740993 18446744073709551616", "9007199254740993"],
  [{ kind: "regex/semver", regex: "^cli/(.*)" }, "cli/1.0.0 cli/2.0.0-rc.1 api/3.0.0", "cli/1.0.0"],
  [{ kind: "regex/semver", regex: "^cli/(.*)" }, "cli/2.0.0-rc.2 cli/2.0.0-rc.1", "cli/2.0.0-rc.2"],
  [{ kind: "regex/semver", regex: "/(.*)" }, "a/1.0.0 b/1.0.0 c/1.0", "b/1.0.0"],
  [{ kind: "regex/semver", regex: "-(.*)", replaceall: underscores }, "c-8_10_0 c-8_9_0", "c-8_10_0"],
  [{ kind: "time" }, "2024-01-31 2024-02-30 2023-12-31", "2024-01-31"],
  [{ kind: "time", pattern: "06.1" }, "24.04 23.10", "24.04"],
  [{ kind: "regex/time", regex: "-(\\d+)$", pattern: "02012006" }, "a-01022024 a-31012024", "a-01022024"],
  [{ kind: "pep440" }, "1.10 1.9 1.10.post1 2.0rc1 junk", "1.10.post1"],
  [{ kind: "pep440" }, "2.0rc1 2.0.dev1 2.0b3", "2.0rc1"],
  [{ kind: "pep440" }, "2024.1 1!0.1", "1!0.1"],
  [{ kind: "pep440", pattern: ">=1, <2, !=1.9" }, "1.8 1.9 2.0rc1 2.0", "1.8"],
  [{ kind: "pep440", pattern: "~=1.4.2" }, "1.4.9 1.5.0", "1.4.9"],
  [{ kind: "pep440", pattern: "==1.* || ==3.1" }, "1.4 2.0 3.1 3.2", "3.1"],
  [{ kind: "pep440", pattern: ">=1" }, "1.0 2.0rc1", "2.0rc1"],
  [{ kind: "stable" }, "v4.2.4 v3.21.4 v4.3.0-rc.1", "v4.2.4"],
  [{ kind: "stable", regex: "^api/" }, "v4.0.0 v4.1.0 api/v0.2.0", "api/v0.2.0"],
])("%j on %s gives %s", async (filter, names, expected) => {
  expect(await pick(names, filter)).toBe(expected);
});

test("output chooses between the name and the version in it", async () => {
  const filter = { kind: "regex/semver", regex: "cli/(.*)" };
  const picked = await pickVersion(["@yarnpkg/cli/4.5.3"], filter);
  expect([outputOf(picked, filter), outputOf(picked, { output: "version" })]).toEqual(["@yarnpkg/cli/4.5.3", "4.5.3"]);
});

test("no match says what was tried", async () => {
  await expect(pick("v1.0.0 v2.1.0-rc.1 edge", { kind: "semver", pattern: "2" })).rejects.toMatchObject({
    fault: "not-found",
    message:
      'no version passes the semver filter "2": outside "2": 1 (v1.0.0); a prerelease: 1 (v2.1.0-rc.1); not a semantic version: 1 (edge)',
  });
  await expect(pickVersion([], undefined)).rejects.toMatchObject({ fault: "not-found" });
});

test.each([
  [{ kind: "newest" }, "kind"],
  [{ kind: "semver", pattern: "minor" }, "pattern"],
  [{ kind: "regex", pattern: "(" }, "pattern"],
  [{ kind: "regex/semver", regex: "v.*" }, "regex"],
  [{ kind: "regex/time" }, "regex"],
  [{ kind: "pep440", pattern: "^1" }, "pattern"],
  [{ kind: "stable", pattern: "~1" }, "pattern"],
  [{ replaceall: { pattern: "[" } }, "replaceall.pattern"],
])("%j is refused at %s", (filter, path) => {
  expect(versionFilter.safeParse(filter).error.issues.map((issue) => issue.path.join("."))).toEqual([path]);
});

test("any settings are refused, or give a listed name or not-found", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."0129.-_+vx*~^<>=|, ()ar!"), maxLength: 8 });
  const settings = fc.record(
    { kind: fc.constantFrom(...KINDS), pattern: text, regex: text },
    { requiredKeys: ["kind"] },
  );
  const property = fc.asyncProperty(settings, fc.array(text), async (filter, names) => {
    if (!versionFilter.safeParse(filter).success) return;
    await pickVersion(names, filter).then(
      ({ name }) => expect(names).toContain(name),
      (error) => expect(error.fault).toBe("not-found"),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

describe("ages", () => {
  const HOUR = 3_600_000;
  test.each([
    ["1h30m", 1.5],
    ["7d", 168],
    [" 2w ", 336],
    ["1mo", 730],
    ["1y", 8760],
    [".5h", 0.5],
    ["0", 0],
  ])("%s is %d hours", (text, hours) => {
    expect(parseDuration(text)).toBe(hours * HOUR);
  });

  test.each(["7", "d", "7 d", "7days", "1h-", "-1d"])("%j is refused", (minimum) => {
    expect(age.safeParse({ minimum }).success).toBe(false);
  });

  test("both limits include their edge", () => {
    const within = (hours) => withinAge(-hours * HOUR, { minimum: "1d", maximum: "2d" }, 0);
    expect([23, 24, 48, 49].map(within)).toEqual([false, true, true, false]);
  });
});

test("release types", () => {
  const releases = [{ name: "r" }, { name: "p", prerelease: true }, { name: "d", draft: true, prerelease: true }];
  const names = (wanted) =>
    filterReleases(releases, wanted)
      .map(({ name }) => name)
      .join("");
  expect([undefined, { release: false }, { prerelease: true }, { release: true, draft: true }].map(names)).toEqual([
    "r",
    "r",
    "p",
    "rd",
  ]);
});

test.each([
  [{ kind: "semver" }, "v1.3.0+k3s2", "v1.3.0+k3s10"],
  [{ kind: "semver", pattern: "~17" }, "17.0.9+7", "17.0.9+11"],
  [{ kind: "regex/semver", regex: "jdk-(.*)" }, "jdk-17.0.9+7", "jdk-17.0.9+11"],
  [{ kind: "pep440" }, "1.0+k3s2", "1.0+k3s10"],
  [{ kind: "stable" }, "17.0.9+7", "17.0.9+11"],
  [{ kind: "regex/semver", regex: "^v([\\d.]+)" }, "v1.3.0+k3s2", "v1.3.0+k3s10"],
  [{ kind: "regex/time", regex: "^([\\d-]+)" }, "2024-01-02+7", "2024-01-02+11"],
  [{ kind: "regex", pattern: "^jdk-17" }, "jdk-17.0.9+7", "jdk-17.0.9+11"],
  [{ kind: "lex" }, "17.0.9+7", "17.0.9+11"],
  [{ kind: "latest" }, "17.0.9+7", "17.0.9+11"],
])("under %j, %s gives way to the later build %s", async (filter, earlier, later) => {
  expect((await pickVersion([earlier, later], filter)).name).toBe(later);
  expect((await pickVersion([later, earlier], filter)).name).toBe(later);
});

test.each([
  [{ kind: "semver", pattern: "v1.3.0+k3s2" }, "v1.3.0+k3s2"],
  [{ kind: "semver", pattern: "= 1.3.0+k3s1" }, "v1.3.0+k3s1"],
  [{ kind: "regex/semver", regex: "v(.*)", pattern: "1.3.0+k3s2" }, "v1.3.0+k3s2"],
  [{ kind: "semver", pattern: ">=1.3.0+k3s1" }, "v1.3.0+k3s3"],
  [{ kind: "semver", pattern: "1.3.0" }, "v1.3.0+k3s3"],
])("keeps to a build only when the pattern is that one version: %j gives %s", async (filter, name) => {
  expect((await pickVersion(["v1.3.0+k3s1", "v1.3.0+k3s2", "v1.3.0+k3s3"], filter)).name).toBe(name);
});
