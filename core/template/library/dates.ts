import { invalid } from "../../base/errors.ts";
import { parseDuration } from "../../versions/time/duration.ts";
import { parseTime } from "../../versions/time/parse.ts";
import type { Value } from "../values.ts";
import { anything, type FunctionGroup, fn, type Host, text } from "./define.ts";
import { Time, time, zoneAt } from "./time.ts";

/** What Go gives for a time that it could not read. */
const ZERO_TIME = -62_135_596_800_000;
const UNITS = Object.entries({ y: 365 * 86_400, mo: 30 * 86_400, d: 86_400, h: 3600, m: 60, s: 1 });

/** A time, seconds since the epoch, or else now. */
const instantOf = (value: Value, host: Host) =>
  value instanceof Time ? value.ms : typeof value === "bigint" ? Number(value) * 1000 : host.now();
const format = (layout: string, value: Value, zone: string, host: Host) =>
  new Time(instantOf(value, host), zone).format(layout);

function readTime(layout: string, value: string): Time | undefined {
  const ms = parseTime(layout, value);
  if (ms === undefined) return undefined;
  const hasZone = /[Z-]07|MST/.test(layout);
  return new Time(hasZone ? ms : ms - zoneAt(ms, "Local").offsetMinutes * 60_000, "Local");
}

/** Go's own durations stop at hours. */
function readDuration(value: string): number | undefined {
  try {
    return /[dwy]|mo/.test(value) ? undefined : parseDuration(value);
  } catch {
    return undefined;
  }
}

function writeDuration(seconds: number): string {
  const size = Math.abs(seconds);
  const hours = size >= 3600 ? `${Math.floor(size / 3600)}h` : "";
  const minutes = size >= 60 ? `${Math.floor(size / 60) % 60}m` : "";
  return `${seconds < 0 ? "-" : ""}${hours}${minutes}${size % 60}s`;
}

function roundDuration(value: Value, host: Host): string {
  let ms = typeof value === "bigint" ? Number(value) / 1e6 : 0;
  if (typeof value === "string") ms = readDuration(value) ?? 0;
  if (value instanceof Time) ms = host.now() - value.ms;
  const seconds = Math.abs(ms) / 1000;
  const [unit, size] = UNITS.find(([, length]) => seconds > length) ?? [];
  return size ? `${Math.floor(seconds / size)}${unit}` : "0s";
}

function fail(message: string): never {
  throw invalid(message);
}

const dateInZone = fn([text, anything, text], format);
const dateModify = fn([text, time], (by, { ms, zone }) => new Time(ms + (readDuration(by) ?? 0), zone));
const mustDateModify = fn([text, time], (by, { ms, zone }) => {
  return new Time(ms + (readDuration(by) ?? fail(`"${by}" is not a duration, such as -24h`)), zone);
});

const dates: FunctionGroup = {
  now: fn([], (host) => new Time(host.now(), "Local")),
  date: fn([text, anything], (layout, value, host) => format(layout, value, "Local", host)),
  dateInZone,
  date_in_zone: dateInZone,
  htmlDate: fn([anything], (value, host) => format("2006-01-02", value, "Local", host)),
  htmlDateInZone: fn([anything, text], (value, zone, host) => format("2006-01-02", value, zone, host)),
  dateModify,
  date_modify: dateModify,
  mustDateModify,
  must_date_modify: mustDateModify,
  toDate: fn([text, text], (layout, value) => readTime(layout, value) ?? new Time(ZERO_TIME, "UTC")),
  mustToDate: fn([text, text], (layout, value) => readTime(layout, value) ?? fail(`the text does not fit "${layout}"`)),
  unixEpoch: fn([time], ({ ms }) => String(Math.floor(ms / 1000))),
  ago: fn([anything], (value, host) => writeDuration(Math.round((host.now() - instantOf(value, host)) / 1000))),
  duration: fn([anything], (value) => {
    return writeDuration(
      typeof value === "bigint" || /^[+-]?\d+$/.test(typeof value === "string" ? value : "") ? Number(value) : 0,
    );
  }),
  durationRound: fn([anything], roundDuration),
};
export default dates;
