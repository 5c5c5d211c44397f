import { escapeRegex } from "../../base/text/escape-regex.ts";
import { MONTHS, type Piece, splitLayout, startOfDay, WEEKDAYS } from "./layout.ts";

type Field = "year" | "month" | "day" | "yearDay" | "hour" | "minute" | "second" | "fraction" | "afternoon" | "offset";
type Fields = Partial<Record<Field, number>>;

/** Reads one piece at the position of its sticky pattern. `value` gives undefined for a text out of range. */
interface Reader {
  pattern: RegExp;
  field?: Field;
  value?(text: string): number | undefined;
}

function number(field: Field, pattern: RegExp, lowest: number, highest: number): Reader {
  return { pattern, field, value: (text) => (+text >= lowest && +text <= highest ? +text : undefined) };
}

function word(words: string[], length: number | undefined, field?: Field): Reader {
  const spellings = words.map((name) => name.slice(0, length).toLowerCase());
  const value = (text: string) => spellings.indexOf(text.toLowerCase()) + 1;
  return { pattern: new RegExp(spellings.join("|"), "iy"), field, value };
}

const [ONE_OR_TWO, TWO] = [/\d\d?/y, /\d\d/y];
const fraction = (pattern: RegExp): Reader => ({ pattern, field: "fraction", value: (text) => +`0.${text.slice(1)}` });
const ANY_FRACTION = fraction(/(?:[.,]\d+)?/y);

const READERS: Record<string, Reader> = {
  "2006": number("year", /\d{4}/y, 0, 9999),
  "06": { pattern: TWO, field: "year", value: (text) => +text + (+text >= 69 ? 1900 : 2000) },
  January: word(MONTHS, undefined, "month"),
  Jan: word(MONTHS, 3, "month"),
  "1": number("month", ONE_OR_TWO, 1, 12),
  "01": number("month", TWO, 1, 12),
  Monday: word(WEEKDAYS, undefined),
  Mon: word(WEEKDAYS, 3),
  "2": number("day", ONE_OR_TWO, 1, 31),
  _2: number("day", / ?\d\d?/y, 1, 31),
  "02": number("day", TWO, 1, 31),
  __2: number("yearDay", / {0,2}\d{1,3}/y, 1, 366),
  "002": number("yearDay", /\d{3}/y, 1, 366),
  "15": number("hour", ONE_OR_TWO, 0, 23),
  "3": number("hour", ONE_OR_TWO, 0, 12),
  "03": number("hour", TWO, 0, 12),
  "4": number("minute", ONE_OR_TWO, 0, 59),
  "04": number("minute", TWO, 0, 59),
  "5": number("second", ONE_OR_TWO, 0, 59),
  "05": number("second", TWO, 0, 59),
  PM: { pattern: /[AP]M/y, field: "afternoon", value: (text) => +(text === "PM") },
  pm: { pattern: /[ap]m/y, field: "afternoon", value: (text) => +(text === "pm") },
  // A zone's name alone says nothing certain of its offset, and Go takes it as UTC.
  MST: { pattern: /UTC|ChST|MeST|(?:GMT)?[+-]0*(?:2[0-3]|1?\d)(?!\d)|GMT|(?:WITA|[A-Z]{3,4}T|[A-Z]{3})(?![A-Z])/y },
};

function offsetReader(token: string): Reader {
  const digits = token.slice(1).replace(/\d/g, "\\d");
  return {
    pattern: new RegExp(`${token.startsWith("Z") ? "Z|" : ""}[+-]${digits}`, "y"),
    field: "offset",
    value(text) {
      const [hours = 0, minutes = 0, seconds = 0] = (text.match(/\d\d/g) ?? []).map(Number);
      if (hours > 24 || minutes > 60 || seconds > 60) return undefined;
      return (text.startsWith("-") ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
    },
  };
}

function readersOf({ text, isToken }: Piece, index: number, pieces: Piece[]): Reader[] {
  if (!isToken) {
    const literal = escapeRegex(text).replace(/ +/g, "(?: +|$)");
    return [{ pattern: new RegExp(literal, "y") }];
  }
  if (/^[.,]9/.test(text)) return [ANY_FRACTION];
  if (/^[.,]0/.test(text)) return [fraction(new RegExp(`[.,]\\d{${text.length - 1}}`, "y"))];
  const reader = READERS[text] ?? offsetReader(text);
  if (reader.field !== "second") return [reader];
  // Seconds may carry a fraction that the layout does not mention.
  const next = pieces.slice(index + 1).find((piece) => piece.isToken);
  return /^[.,]/.test(next?.text ?? "") ? [reader] : [reader, ANY_FRACTION];
}

/** `parseTime` for many texts in one layout. */
export function timeParser(layout: string): (text: string) => number | undefined {
  const readers = splitLayout(layout).flatMap(readersOf);
  return (text) => {
    const fields: Fields = {};
    let at = 0;
    for (const { pattern, field, value } of readers) {
      pattern.lastIndex = at;
      const found = pattern.exec(text)?.[0];
      if (found === undefined) return undefined;
      at += found.length;
      if (!field) continue;
      fields[field] = value?.(found);
      if (fields[field] === undefined) return undefined;
    }
    return at === text.length ? instantOf(fields) : undefined;
  };
}

/** Epoch milliseconds, as Go's `time.Parse` reads the text; undefined when it does not fit the layout. */
export function parseTime(layout: string, text: string): number | undefined {
  return timeParser(layout)(text);
}

function instantOf(fields: Fields): number | undefined {
  const { year = 0, month, day, yearDay, minute = 0, second = 0, fraction = 0, afternoon, offset = 0 } = fields;
  const date = yearDay ? startOfDay(year, 1, yearDay) : startOfDay(year, month ?? 1, day ?? 1);
  const agrees = (given: number | undefined, actual: number) => given === undefined || given === actual;
  if (date.getUTCFullYear() !== year || !agrees(month, date.getUTCMonth() + 1) || !agrees(day, date.getUTCDate())) {
    return undefined;
  }
  let hour = fields.hour ?? 0;
  if (afternoon === 1 && hour < 12) hour += 12;
  if (afternoon === 0 && hour === 12) hour = 0;
  return date.getTime() + (hour * 3600 + minute * 60 + second - offset) * 1000 + fraction * 1000;
}
