import fc from "fast-check";
import { expect, test } from "vitest";
import { formatTime } from "../../../core/versions/time/format.ts";
import { parseTime } from "../../../core/versions/time/parse.ts";

test.each([
  ["2006.1.2", "2024.01.5", "2024-01-05T00:00:00Z"],
  ["06.01", "69.01", "1969-01-01T00:00:00Z"],
  ["_2006", "_0024", "0024-01-01T00:00:00Z"],
  ["January _2, 2006 3PM", "march  7, 2022 12AM", "2022-03-07T00:00:00Z"],
  ["2006-002", "2024-366", "2024-12-31T00:00:00Z"],
  ["2006 15:04:05Z07:00", "2024 10:00:00.5+02:00", "2024-01-01T08:00:00.5Z"],
  ["Janet 2006 MST", "Janet 2024 CEST", "2024-01-01T00:00:00Z"],
])("%s reads %s", (layout, text, expected) => {
  expect(parseTime(layout, text)).toBe(Date.parse(expected));
});

test.each([
  ["2006-01-02", "2023-02-29"],
  ["2006-01-02", "2023-1-2"],
  ["2006-002", "2023-366"],
  ["2006-01 002", "2024-01 060"],
  ["2006.01", "2024x01"],
  ["2006", "20245"],
])("%s refuses %s", (layout, text) => {
  expect(parseTime(layout, text)).toBeUndefined();
});

test("writes the reference time as its own layout", () => {
  const layout = "Monday Mon January Jan 1 01 2 02 002 06 2006 15 3 03 4 04 5 05.000 PM pm MST -0700 -07:00";
  expect(formatTime(layout, Date.parse("2006-01-02T15:04:05-07:00"), { offsetMinutes: -420, name: "MST" })).toBe(
    layout,
  );
  expect(formatTime("_2|__2|05.999|Z07:00", Date.parse("2024-01-05T00:00:07.250Z"))).toBe(" 5|  5|07.25|Z");
});

test("reads back what it writes", () => {
  const layouts = fc.constantFrom(
    "2006-01-02T15:04:05.000Z07:00",
    "Mon Jan _2 3:4:5.999pm 2006 -0700",
    "2006.002 150405,000-07:00:00",
  );
  const property = fc.property(
    layouts,
    fc.integer({ min: 0, max: 4e12 }),
    fc.integer({ min: -720, max: 720 }),
    (layout, time, offsetMinutes) => {
      expect(parseTime(layout, formatTime(layout, time, { offsetMinutes }))).toBeCloseTo(time, 2);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
