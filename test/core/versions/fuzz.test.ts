import fc from "fast-check";
import semver from "semver";
import { cmpTags } from "tag-cmp";
import { expect, test } from "vitest";
import { hasFault } from "../../../core/base/errors.ts";
import { parseConstraint } from "../../../core/versions/constraint.ts";
import { pickVersion } from "../../../core/versions/filter.ts";
import { naturalRule } from "../../../core/versions/natural.ts";
import { parseVersion } from "../../../core/versions/semver.ts";
import { StableSurvey } from "../../../core/versions/stable/survey.ts";
import { parseDuration } from "../../../core/versions/time/duration.ts";
import { formatTime } from "../../../core/versions/time/format.ts";
import { parseTime } from "../../../core/versions/time/parse.ts";

const CAP = { seed: 1, numRuns: 2000 };

/** Texts made of a grammar's own pieces get further into its parser than random ones. */
function soup(pieces, maxLength = 10) {
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...pieces.split("·")), weight: 12 },
    fc.string({ unit: "binary", maxLength: 1 }),
  );
  return fc.array(piece, { maxLength }).map((parts) => parts.join(""));
}

function unlessInvalid(work) {
  try {
    return work();
  } catch (error) {
    if (hasFault(error, "invalid")) return undefined;
    throw error;
  }
}

const version = fc.tuple(fc.nat(3), fc.nat(3), fc.nat(3)).map((numbers) => numbers.join("."));

test("a constraint is refused as invalid, or means the same beside itself", () => {
  const text = soup(">=·<·!=·~·^·=·||·,· · - ·1·0·.2·.x·*·v·-rc.1·+b·1.2.3·99999999999999999999", 6);
  const property = fc.property(text, version, (source, given) => {
    const passes = unlessInvalid(() => parseConstraint(source))?.test(parseVersion(given));
    if (passes !== undefined) expect(parseConstraint(`${source}||${source}`).test(parseVersion(given))).toBe(passes);
  });
  fc.assert(property, CAP);
});

test("a constraint agrees with npm's where both grammars mean the same", () => {
  const bound = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.array(fc.nat(3), { maxLength: 2 }));
  const term = fc
    .tuple(fc.constantFrom("", "=", ">", ">=", "<", "<=", "~", "^"), bound)
    .map(([operator, numbers]) => operator + numbers.flat().join("."));
  const some = (part, separator) => fc.array(part, { minLength: 1, maxLength: 3 }).map((all) => all.join(separator));
  const property = fc.property(some(some(term, " "), " || "), version, (source, given) => {
    expect(parseConstraint(source).test(parseVersion(given))).toBe(semver.satisfies(given, source));
  });
  fc.assert(property, CAP);
});

const layout = soup("2006·06·01·1·Jan·January·02·_2·002·Mon·15·3·04·05·PM·.000·,999·Z07:00·-0700·MST·-·.· ·(·\\·[");

test("any layout reads any text as an instant or as none", () => {
  const text = soup("2024·02·29·31·00·7·Feb·Mon·PM·Z·+01:00·UTC·-·.· ·(");
  const property = fc.property(layout, text, fc.nat(4e9), (pattern, given, seconds) => {
    for (const candidate of [given, formatTime(pattern, seconds * 1000)]) {
      expect(Number.isFinite(parseTime(pattern, candidate) ?? 0)).toBe(true);
    }
  });
  fc.assert(property, CAP);
});

test("a duration is refused as invalid, or finite", () => {
  const property = fc.property(soup("1·0·.·5·-·+·d·h·m·mo·s·y·e9· ", 5), (text) => {
    expect(Number.isFinite(unlessInvalid(() => parseDuration(text)) ?? 0)).toBe(true);
  });
  fc.assert(property, CAP);
});

test("the default order is exactly tag-cmp's", () => {
  const part = soup(`v·.·-·_·e·rc·0·00·1·9·10·${"9".repeat(20)}·${"9".repeat(400)}`, 4);
  const property = fc.property(part, part, part, (start, one, other) => {
    const [a, b] = [start + one, start + other];
    expect(Math.sign(naturalRule.compare({ name: a }, { name: b }))).toBe(Math.sign(cmpTags(a, b)));
  });
  fc.assert(property, CAP);
});

test("the stable release of any names is one of them, whatever their order", async () => {
  const name = fc
    .tuple(
      fc.constantFrom("", "v", "v", "tool-", "release-", "api/v", "b"),
      fc.oneof(version, fc.constantFrom("7", "1.2", "1.2.99", "99.0", "2026-01-02", "2026.1", "1_2")),
      fc.constantFrom("", "", "", "a", "-1", "-ee", "-rc1", "+k1"),
    )
    .map((parts) => parts.join(""));
  const options = { project: "tool", now: Date.parse("2026-06-01") };
  const property = fc.asyncProperty(fc.uniqueArray(name, { minLength: 1, maxLength: 30 }), async (names) => {
    const survey = new StableSurvey(options);
    for (const one of names.toReversed()) survey.add(one);
    const picked = await pickVersion(names, { kind: "stable" }, options).catch((error) => {
      if (!hasFault(error, "not-found")) throw error;
    });
    expect(picked?.name).toBe(survey.finish().winner);
    expect(picked === undefined).toBe(names.every((one) => one.endsWith("-rc1")));
  });
  await fc.assert(property, { ...CAP, numRuns: 1000 });
});
