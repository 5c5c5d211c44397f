/** Letter case, abbreviation and wrapping. */
import { sliceBytes } from "../values.ts";
import { type FunctionGroup, fn, text, whole } from "./define.ts";
import { join } from "./strings.ts";

/** Digits end the word before them, as in `http2`, unless small letters follow, as in `http_2xx`. */
const WORD = /\d+\p{Ll}[\p{Ll}\d]*|(?:\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+)(?:\d+(?![\p{Ll}\d]))?|\d+/gu;

/** Go maps one letter to one letter, so `ß` has no capital. */
function upper(value: string): string {
  return value.replace(/[\0-\x7F]+|./gsu, (part) =>
    part.toUpperCase().length === part.length ? part.toUpperCase() : part,
  );
}

const lower = (value: string) => value.replaceAll("Σ", "σ").replaceAll("İ", "i").toLowerCase();

function connect(value: string, connector: string): string {
  let end = -1;
  const parted = value.replace(WORD, (word, at) => {
    const touches = at === end;
    end = at + word.length;
    return touches ? connector + word : word;
  });
  return lower(parted).replace(/[\s_-]/g, connector);
}

function pascalCase(value: string): string {
  return value.replace(/(^[\s_-]*|[\s_-])([^\s_-]+)/gu, (_, before: string, word: string, at: number) => {
    const [initial = "", ...rest] = word === upper(word) ? lower(word) : word;
    return (at === 0 ? before : "") + upper(initial) + rest.join("");
  });
}

function abbreviate(value: string, left: number, width: number): string {
  const length = Buffer.byteLength(value);
  if (width < 4 || (left > 0 && width < 7) || length <= width) return value;
  const start = Math.min(left, length - (width - 3));
  if (start <= 4) return `${sliceBytes(value, 0, width - 3)}...`;
  return `...${abbreviate(sliceBytes(value, start), 0, width - 3)}`;
}

function wrap(most: number, separator: string, value: string, breaksWords: boolean): string {
  const width = Math.max(most, 1);
  const lines: string[] = [];
  let at = 0;
  while (value.length - at > width) {
    if (value[at] === " ") {
      at++;
      continue;
    }
    const inside = value.slice(at, at + width + 1).lastIndexOf(" ");
    const end = inside !== -1 ? at + inside : breaksWords ? at + width : value.indexOf(" ", at + width);
    if (end === -1) break;
    lines.push(value.slice(at, end));
    at = value[end] === " " ? end + 1 : end;
  }
  return join([...lines, value.slice(at)], separator || "\n");
}

export const words: FunctionGroup = {
  upper: fn([text], upper),
  lower: fn([text], lower),
  title: fn([text], (value) => value.replace(/(?<=^|\s|[^\w\x80-\u{10FFFF}])\p{L}/gu, upper)),
  untitle: fn([text], (value) => value.replace(/(?<!\S)\S/gu, lower)),
  swapcase: fn([text], (value) => value.replace(/\p{L}/gu, (one) => (one === lower(one) ? upper(one) : lower(one)))),
  initials: fn([text], (value) => value.match(/(?<!\S)\S/gu)?.join("") ?? ""),
  snakecase: fn([text], (value) => connect(value, "_")),
  kebabcase: fn([text], (value) => connect(value, "-")),
  camelcase: fn([text], pascalCase),
  abbrev: fn([whole, text], (width, value) => abbreviate(value, 0, width)),
  abbrevboth: fn([whole, whole, text], (left, width, value) => abbreviate(value, left, width)),
  wrap: fn([whole, text], (width, value) => wrap(width, "\n", value, false)),
  wrapWith: fn([whole, text, text], (width, separator, value) => wrap(width, separator, value, true)),
};
