import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { nextTime, parseSchedule } from "../../../core/hosted/schedule/index.ts";

const NOW = Date.parse("2026-01-01T00:00Z");

function times(expression, from, count, timezone = "UTC") {
  let time = Date.parse(`${from}Z`);
  const schedule = parseSchedule(expression, timezone, time);
  return Array.from({ length: count }, () => {
    time = nextTime(schedule, time);
    return time === undefined ? "never" : new Date(time).toISOString().slice(0, 16);
  });
}

describe("next times", () => {
  it.each([
    ["rate(1 minute)", "2026-01-01T00:01", "2026-01-01T00:02"],
    ["rate(5 hours)", "2026-01-01T05:00", "2026-01-01T10:00"],
    ["rate(1 days)", "2026-01-02T00:00", "2026-01-03T00:00"],
    ["cron(0 0 * * ? *)", "2026-01-02T00:00", "2026-01-03T00:00"],
    ["cron(1/20 * * * ? *)", "2026-01-01T00:01", "2026-01-01T00:21", "2026-01-01T00:41", "2026-01-01T01:01"],
    ["cron(0 18 ? * MON-FRI *)", "2026-01-01T18:00", "2026-01-02T18:00", "2026-01-05T18:00"],
    ["cron(0 9 ? * 1 *)", "2026-01-04T09:00", "2026-01-11T09:00"],
    ["cron(0 9 ? * L *)", "2026-01-03T09:00", "2026-01-10T09:00"],
    ["cron(0 9 ? * SAT-SUN *)", "2026-01-03T09:00", "2026-01-04T09:00", "2026-01-10T09:00"],
    ["cron(0 23-1 * * ? *)", "2026-01-01T01:00", "2026-01-01T23:00", "2026-01-02T00:00"],
    ["cron(15 10 ? * 6L 2026-2027)", "2026-01-30T10:15", "2026-02-27T10:15"],
    ["cron(0 9 ? * 3#2 *)", "2026-01-13T09:00", "2026-02-10T09:00"],
    ["cron(0 9 L * ? *)", "2026-01-31T09:00", "2026-02-28T09:00"],
    ["cron(0 9 LW * ? *)", "2026-01-30T09:00", "2026-02-27T09:00"],
    ["cron(0 9 3W * ? *)", "2026-01-02T09:00", "2026-02-03T09:00"],
    ["cron(0 9 1W AUG ? *)", "2026-08-03T09:00"],
    ["cron(0 9 31 * ? *)", "2026-01-31T09:00", "2026-03-31T09:00"],
    ["cron(0 0 29 feb ? *)", "2028-02-29T00:00", "2032-02-29T00:00"],
    [
      "cron(0 0 1 JAN,JUL ? 2027,2199)",
      "2027-01-01T00:00",
      "2027-07-01T00:00",
      "2199-01-01T00:00",
      "2199-07-01T00:00",
      "never",
    ],
  ])("%s", (expression, ...expected) => {
    expect(times(expression, "2026-01-01T00:00", expected.length)).toEqual(expected);
  });

  it("skips a time that spring takes away", () => {
    expect(times("cron(30 2 * * ? *)", "2026-03-07T00:00", 2, "America/Los_Angeles")).toEqual([
      "2026-03-07T10:30",
      "2026-03-09T09:30",
    ]);
  });

  it("fires once at a time that autumn repeats, wherever in the night it is asked", () => {
    expect(times("cron(30 1 * * ? *)", "2026-11-01T00:00", 2, "America/Los_Angeles")).toEqual([
      "2026-11-01T08:30",
      "2026-11-02T09:30",
    ]);
    expect(times("cron(30 1 * * ? *)", "2026-11-01T09:10", 1, "America/Los_Angeles")).toEqual(["2026-11-02T09:30"]);
  });

  it("counts a rate's day as 24 hours across a change of clocks, and knows half-hour zones", () => {
    expect(times("rate(1 day)", "2026-03-07T12:00", 1, "America/Los_Angeles")).toEqual(["2026-03-08T12:00"]);
    expect(times("cron(0 9 * * ? *)", "2026-01-01T00:00", 1, "Asia/Kolkata")).toEqual(["2026-01-01T03:30"]);
  });

  it("always gives a later time at which the zone's clock shows what was asked for", () => {
    const zones = fc.constantFrom("Europe/Berlin", "America/Santiago", "Australia/Lord_Howe", "Pacific/Chatham");
    const property = fc.property(
      zones,
      fc.nat(23),
      fc.nat(59),
      fc.nat(366 * 24 * 60),
      (timeZone, hour, minute, offset) => {
        const after = NOW + offset * 60_000;
        const time = nextTime({ expression: `cron(${minute} ${hour} * * ? *)`, timezone: timeZone, since: NOW }, after);
        const clock = new Date(time).toLocaleTimeString("en-GB", { timeZone }).split(":").map(Number);
        expect(clock).toEqual([hour, minute, 0]);
        expect(time > after && time - after <= 48 * 3_600_000).toBe(true);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("parsing", () => {
  it.each([
    ["0 6 * * *", "write rate(…) or cron(…)"],
    ["at(2030-01-01T00:00:00)", "write rate(…) or cron(…)"],
    ["rate(0 minutes)", "a whole number"],
    ["rate(30 seconds)", "minutes, hours or days"],
    ["rate(1.5 hours)", "a whole number"],
    ["cron(0 6 * * *)", "six fields"],
    ["cron(0 6 * * * *)", "must be ?"],
    ["cron(0 6 ? * ? *)", "must be ?"],
    ["cron(60 6 * * ? *)", "minutes field, which takes 0-59"],
    ["cron(*/0 6 * * ? *)", "steps of 0"],
    ["cron(0 6 ? * 0 *)", "1-7 or SUN-SAT"],
    ["cron(0 6 ? * 3#1,6#3 *)", "day-of-week field"],
    ["cron(0 6 30 FEB ? *)", "no time in the future"],
    ["cron(0 6 * * ? 2020)", "no time in the future"],
  ])("refuses %s", (expression, reason) => expect(() => parseSchedule(expression, "UTC", NOW)).toThrow(reason));

  it.each(["Mars/Olympus", "+02:00"])("refuses the zone %s", (zone) => {
    expect(() => parseSchedule("rate(1 day)", zone, NOW)).toThrow("not an IANA time zone");
  });

  it.each(["BST", "pst", "IST", "EST"])("refuses the abbreviation %s", (zone) => {
    expect(() => parseSchedule("cron(0 6 * * ? *)", zone, NOW)).toThrow(`"${zone}" is ambiguous`);
  });

  it("drops a rate's leading zeros", () => {
    expect(parseSchedule("rate( 010 Minutes )", "utc", NOW)).toMatchObject({
      expression: "rate(10 minutes)",
      timezone: "UTC",
    });
  });

  it("mends spacing and letter case, which AWS would refuse", () => {
    expect(parseSchedule(" CRON( 0  6 ? * mon * ) ", "europe/berlin", NOW)).toEqual({
      expression: "cron(0 6 ? * MON *)",
      timezone: "Europe/Berlin",
      since: NOW,
    });
  });

  it("gives a future time or its own error for any fields", () => {
    const field = fc.constantFrom(
      "*",
      "?",
      "1",
      "5",
      "31",
      "L",
      "LW",
      "31W",
      "2#5",
      "7L",
      "*/5",
      "5-1",
      "2-6/2",
      "1,",
      "JAN",
      "",
    );
    const property = fc.property(fc.array(field, { minLength: 3, maxLength: 3 }), (fields) => {
      try {
        expect(nextTime(parseSchedule(`cron(0 0 ${fields.join(" ")} *)`, "UTC", NOW), NOW)).toBeGreaterThan(NOW);
      } catch (error) {
        expect(error.cause?.fault).toBe("invalid");
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });
});
