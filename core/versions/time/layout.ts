/** A Go layout writes out one reference time, `Mon Jan 2 15:04:05 MST 2006`; any other text stands for itself. */
const TOKEN =
  /(January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|2006|002|__2|_2(?!006)|0[1-6]|15|[1-5]|PM|pm|[-Z]07(?::00:00|0000|:00|00)?|[.,](?:0+|9+)(?!\d))/;

export interface Piece {
  text: string;
  isToken: boolean;
}

export function splitLayout(layout: string): Piece[] {
  return layout
    .split(TOKEN)
    .map((text, index) => ({ text, isToken: index % 2 === 1 }))
    .filter(({ text }) => text !== "");
}

export const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);
export const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
export const DAY_MS = 86_400_000;

/** Unlike `Date.UTC`, leaves the years 0 to 99 alone. `month` starts at 1. */
export function startOfDay(year: number, month: number, day: number): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date;
}
