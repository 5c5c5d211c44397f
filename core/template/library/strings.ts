import { invalid } from "../../base/errors.ts";
import { formatValue } from "../go/print.ts";
import { goQuote } from "../go/quote.ts";
import { checkCount, checkLength } from "../limits.ts";
import { compareText, isNil, sliceBytes, type Value } from "../values.ts";
import { anything, type FunctionGroup, fn, text, variadic, whole } from "./define.ts";

/** Sprig drops nils, and takes anything that is not a list for a list of one. */
function textsOf(value: Value): string[] {
  return (Array.isArray(value) ? value : [value]).filter((item) => !isNil(item)).map((item) => formatValue(item));
}

export function join(parts: string[], separator: string): string {
  checkLength(parts.length * separator.length);
  return parts.join(separator);
}

function repeat(count: number, piece: string): string {
  if (count < 0) throw invalid("the count is negative");
  checkLength(count * piece.length);
  return piece.repeat(count);
}

function split(separator: string, value: string, most = -1): string[] {
  const parts = separator === "" ? [...value] : value.split(separator);
  checkCount(parts.length);
  if (most < 0 || parts.length <= most) return parts;
  return most === 0 ? [] : [...parts.slice(0, most - 1), parts.slice(most - 1).join(separator)];
}

function replace(old: string, replacement: string, value: string): string {
  return join(old === "" ? ["", ...value, ""] : value.split(old), replacement);
}

function trimAll(cutset: string, value: string): string {
  const [characters, cut] = [[...value], new Set(cutset)];
  const isKept = (character: string) => !cut.has(character);
  return characters.slice(characters.findIndex(isKept), characters.findLastIndex(isKept) + 1).join("");
}

function indent(spaces: number, value: string): string {
  const padding = repeat(spaces, " ");
  return padding + replace("\n", `\n${padding}`, value);
}

function substring(start: number, end: number, value: string): string {
  const length = Buffer.byteLength(value);
  const [from, to] = start < 0 ? [0, end] : [start, end < 0 || end > length ? length : end];
  if (from > to || to > length) throw invalid(`${start} to ${end} is out of range for a length of ${length}`);
  return sliceBytes(value, from, to);
}

const numbered = (parts: string[]) => new Map(parts.map((part, at) => [`_${at}`, part]));
const spaced = (change: (value: string) => string) =>
  variadic([], anything, (all) => textsOf(all).map(change).join(" "));

export const strings: FunctionGroup = {
  trim: fn([text], (value) => value.trim()),
  trimAll: fn([text, text], trimAll),
  trimall: fn([text, text], trimAll),
  trimPrefix: fn([text, text], (prefix, value) => (value.startsWith(prefix) ? value.slice(prefix.length) : value)),
  trimSuffix: fn([text, text], (suffix, value) =>
    suffix && value.endsWith(suffix) ? value.slice(0, -suffix.length) : value,
  ),
  trunc: fn([whole, text], (count, value) => (count < 0 ? sliceBytes(value, count) : sliceBytes(value, 0, count))),
  substr: fn([whole, whole, text], substring),
  repeat: fn([whole, text], repeat),
  replace: fn([text, text, text], replace),
  nospace: fn([text], (value) => value.replace(/\s+/g, "")),
  contains: fn([text, text], (part, value) => value.includes(part)),
  hasPrefix: fn([text, text], (prefix, value) => value.startsWith(prefix)),
  hasSuffix: fn([text, text], (suffix, value) => value.endsWith(suffix)),
  quote: spaced((value) => goQuote(value)),
  squote: spaced((value) => `'${value}'`),
  cat: spaced((value) => value),
  indent: fn([whole, text], indent),
  nindent: fn([whole, text], (spaces, value) => `\n${indent(spaces, value)}`),
  plural: fn([text, text, whole], (one, many, count) => (count === 1 ? one : many)),
  split: fn([text, text], (separator, value) => numbered(split(separator, value))),
  splitn: fn([text, whole, text], (separator, most, value) => numbered(split(separator, value, most))),
  splitList: fn([text, text], (separator, value) => split(separator, value)),
  join: fn([text, anything], (separator, items) => join(textsOf(items), separator)),
  sortAlpha: fn([anything], (items) =>
    Array.isArray(items) ? textsOf(items).sort(compareText) : [formatValue(items)],
  ),
  toString: fn([anything], (value) => formatValue(value)),
  toStrings: fn([anything], textsOf),
  expandenv: fn([text], (value, host) =>
    value.replace(/\$(?:\{([^}$]*)\}|([*#$@!?\d-]|\w+))/g, (_, braced, bare) => host.env(braced ?? bare)),
  ),
};
