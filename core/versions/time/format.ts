import { DAY_MS, MONTHS, splitLayout, startOfDay, WEEKDAYS } from "./layout.ts";

export interface Zone {
  /** East of UTC. */
  offsetMinutes: number;
  /** Such as `CET`. Without one, `MST` shows the offset. */
  name?: string;
}

const pad = (value: number, width = 2, filler = "0") => String(value).padStart(width, filler);

/** Writes a time as Go's `Time.Format` does; in UTC unless a zone is given. */
export function formatTime(layout: string, time: number | Date, zone: Zone = { offsetMinutes: 0, name: "UTC" }) {
  const local = new Date(Math.floor(Number(time)) + zone.offsetMinutes * 60_000);
  const texts = textsOf(local, zone);
  const write = (token: string) =>
    texts[token] ?? (/^[.,]/.test(token) ? writeFraction(token, local) : writeOffset(token, zone));
  return splitLayout(layout)
    .map(({ text, isToken }) => (isToken ? write(text) : text))
    .join("");
}

function textsOf(date: Date, zone: Zone): Record<string, string | undefined> {
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  const [hour, minute, second] = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  const yearDay = Math.floor((date.getTime() - startOfDay(year, 1, 1).getTime()) / DAY_MS) + 1;
  const [monthName, weekday] = [MONTHS[month - 1], WEEKDAYS[date.getUTCDay()]];
  return {
    "2006": pad(year, 4),
    "06": pad(year % 100),
    January: monthName,
    Jan: monthName?.slice(0, 3),
    "1": `${month}`,
    "01": pad(month),
    Monday: weekday,
    Mon: weekday?.slice(0, 3),
    "2": `${day}`,
    _2: pad(day, 2, " "),
    "02": pad(day),
    __2: pad(yearDay, 3, " "),
    "002": pad(yearDay, 3),
    "15": pad(hour),
    "3": `${hour % 12 || 12}`,
    "03": pad(hour % 12 || 12),
    "4": `${minute}`,
    "04": pad(minute),
    "5": `${second}`,
    "05": pad(second),
    PM: hour < 12 ? "AM" : "PM",
    pm: hour < 12 ? "am" : "pm",
    MST: zone.name || writeOffset("-0700", zone),
  };
}

function writeFraction(token: string, date: Date): string {
  const digits = pad(date.getUTCMilliseconds(), 3)
    .padEnd(9, "0")
    .slice(0, token.length - 1);
  const shown = token[1] === "9" ? digits.replace(/0+$/, "") : digits;
  return shown && token[0] + shown;
}

function writeOffset(token: string, { offsetMinutes }: Zone): string {
  if (token.startsWith("Z") && offsetMinutes === 0) return "Z";
  const size = Math.abs(offsetMinutes);
  const parts = [Math.floor(size / 60), Math.floor(size % 60), 0];
  return (offsetMinutes < 0 ? "-" : "+") + token.slice(1).replace(/\d\d/g, () => pad(parts.shift() ?? 0));
}
