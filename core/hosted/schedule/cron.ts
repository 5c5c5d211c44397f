/** EventBridge Scheduler's cron dialect. It is checked here and spelled out in plain lists, and croner searches the calendar. */
import { Cron } from "croner";
import { invalid } from "../../base/errors.ts";

interface Field {
  name: string;
  min: number;
  max: number;
  names?: string[];
}

const MINUTES: Field = { name: "minutes", min: 0, max: 59 };
const HOURS: Field = { name: "hours", min: 0, max: 23 };
const DAYS: Field = { name: "day-of-month", min: 1, max: 31 };
const MONTHS: Field = {
  name: "month",
  min: 1,
  max: 12,
  names: "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" "),
};
const WEEKDAYS: Field = { name: "day-of-week", min: 1, max: 7, names: "SUN MON TUE WED THU FRI SAT".split(" ") };
const YEARS: Field = { name: "year", min: 1970, max: 2199 };

/** Gives the first matching time after another. Both are a wall clock's, written as if it were UTC. */
export type WallClockSearch = (after: number) => number | undefined;

export function parseCron(text: string): WallClockSearch {
  const fields = text.toUpperCase().split(" ");
  const [minutes = "", hours = "", days = "", months = "", weekdays = "", years = ""] = fields;
  if (fields.length !== 6) {
    throw invalid("cron needs six fields (minutes hours day-of-month month day-of-week year), as in cron(0 6 * * ? *)");
  }
  if ((days === "?") === (weekdays === "?")) {
    throw invalid("exactly one of day-of-month and day-of-week must be ?, as in cron(0 6 ? * MON-FRI *)");
  }
  const pattern = [
    valuesOf(minutes, MINUTES),
    valuesOf(hours, HOURS),
    daysOf(days),
    valuesOf(months, MONTHS),
    weekdaysOf(weekdays),
  ];
  const cron = new Cron(pattern.join(" "), { utcOffset: 0 });
  const allowedYears = valuesOf(years, YEARS).sort((a, b) => a - b);
  return (after) => {
    let found = cron.nextRun(new Date(after));
    for (const year of allowedYears) {
      if (found && found.getUTCFullYear() < year) found = cron.nextRun(new Date(Date.UTC(year, 0) - 1000));
      if (found?.getUTCFullYear() === year) return found.getTime();
    }
    return undefined;
  };
}

function daysOf(text: string): string {
  if (text === "?") return "*";
  if (text === "L" || text === "LW") return text;
  const nearestWeekday = /^(\d+)W$/.exec(text)?.[1];
  return nearestWeekday ? `${numberOf(nearestWeekday, DAYS)}W` : valuesOf(text, DAYS).join();
}

/** Sunday is 1 here and 0 for croner. */
function weekdaysOf(text: string): string {
  if (text === "?") return "*";
  const [, day, which] = /^(\w+?)(L|#[1-5])$/.exec(text) ?? [];
  if (day) return `${numberOf(day, WEEKDAYS) - 1}${which === "L" ? "#L" : which}`;
  return valuesOf(text === "L" ? "SAT" : text, WEEKDAYS)
    .map((value) => value - 1)
    .join();
}

/** A range may wrap around, as `FRI-MON` and `22-2` do. */
function valuesOf(text: string, field: Field): number[] {
  const size = field.max - field.min + 1;
  const values = text.split(",").flatMap((part) => {
    const [whole, from, to, step] = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(part) ?? [];
    if (!whole) throw invalid(`"${part}" is not valid in the ${field.name} field`);
    const stride = Number(step ?? 1);
    if (stride < 1 || stride > field.max) throw invalid(`the ${field.name} field cannot go in steps of ${step}`);
    const first = from === undefined ? field.min : numberOf(from, field);
    const last = to !== undefined ? numberOf(to, field) : from === undefined || step ? field.max : first;
    if (field === YEARS && last < first) throw invalid(`the years ${part} run backwards`);
    const length = Math.floor(((last - first + size) % size) / stride) + 1;
    return Array.from({ length }, (_, at) => field.min + ((first - field.min + at * stride) % size));
  });
  return [...new Set(values)];
}

function numberOf(text: string, { name, min, max, names = [] }: Field): number {
  const value = /^\d+$/.test(text) ? Number(text) : names.indexOf(text) + 1 || Number.NaN;
  if (value >= min && value <= max) return value;
  const spelled = names.length > 0 ? ` or ${names[0]}-${names.at(-1)}` : "";
  throw invalid(`"${text}" is not valid in the ${name} field, which takes ${min}-${max}${spelled}`);
}
