import { invalid, messageOf } from "../../base/errors.ts";
import type { Schedule } from "../platform.ts";
import { parseCron, type WallClockSearch } from "./cron.ts";

const UNIT_MS = { minute: 60_000, hour: 3_600_000, day: 86_400_000 };
const MAX_EXPRESSION_LENGTH = 256;
/** Intl takes these for other places than people mean: BST is Dhaka, and EST has no summer time. */
const ABBREVIATION = /^(?!UTC|GMT|CET|EET|WET)[A-Z]{3}$/i;

/** Checks a schedule, and gives it in the spelling that EventBridge Scheduler takes. */
export function parseSchedule(expression: string, timezone: string, now: number): Schedule {
  const [, kind = "", inner = ""] = /^(rate|cron) ?\((.*)\)$/i.exec(expression.trim().replace(/\s+/g, " ")) ?? [];
  try {
    if (!kind) throw invalid("write rate(…) or cron(…), as in rate(6 hours) or cron(0 6 * * ? *)");
    if (expression.length > MAX_EXPRESSION_LENGTH) throw invalid(`it is over ${MAX_EXPRESSION_LENGTH} characters long`);
    const normalized = /rate/i.test(kind)
      ? `rate(${inner.toLowerCase().replace(/^[ 0]+| $/g, "")})`
      : `cron(${inner.trim().toUpperCase()})`;
    const schedule = { expression: normalized, timezone: zoneOf(timezone), since: now };
    if (nextTime(schedule, now) === undefined) throw invalid("it names no time in the future");
    return schedule;
  } catch (error) {
    throw invalid(`the schedule "${expression}" is not valid: ${messageOf(error)}`, error);
  }
}

function zoneOf(timezone: string): string {
  if (ABBREVIATION.test(timezone)) throw invalid(`"${timezone}" is ambiguous: name a place, such as Europe/Berlin`);
  try {
    const known = new Intl.DateTimeFormat("en-US", { timeZone: timezone }).resolvedOptions().timeZone;
    // Intl ignores letter case, and newer versions take offsets; AWS does neither. It also prefers some outdated names.
    if (/^[A-Z]/.test(known))
      return /^[A-Z]/.test(timezone) && known.toLowerCase() !== timezone.toLowerCase() ? timezone : known;
  } catch {
    // Reported below.
  }
  throw invalid(`"${timezone}" is not an IANA time zone, such as Europe/Berlin`);
}

/** The first time after `after` at which a schedule fires; undefined when it never will. A rate first fires one period after it was set. */
export function nextTime({ expression, timezone, since }: Schedule, after: number): number | undefined {
  const inner = expression.slice("rate(".length, -1);
  if (expression.startsWith("cron")) return nextInZone(parseCron(inner), timezone, after);
  const [, count, unit] = /^0*([1-9]\d{0,5}) (minute|hour|day)s?$/.exec(inner) ?? [];
  if (!count)
    throw invalid("a rate is a whole number from 1 to 999999 and minutes, hours or days, as in rate(6 hours)");
  const period = Number(count) * UNIT_MS[unit as keyof typeof UNIT_MS];
  return since + period * (Math.floor(Math.max(after - since, 0) / period) + 1);
}

/** As on AWS, a time that daylight saving skips does not fire, and one that it repeats fires the first time only. */
function nextInZone(search: WallClockSearch, timeZone: string, after: number): number | undefined {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  const offsetAt = (time: number) => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(format.format(time)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * UNIT_MS.hour + Number(minutes) * UNIT_MS.minute);
  };
  for (let wall = search(after + offsetAt(after)); wall !== undefined; wall = search(wall)) {
    const clock = wall;
    const readings = [clock - UNIT_MS.day, clock + UNIT_MS.day].map((near) => clock - offsetAt(near));
    const first = readings.sort((a, b) => a - b).find((time) => time + offsetAt(time) === clock);
    if (first !== undefined && first > after) return first;
  }
  return undefined;
}
