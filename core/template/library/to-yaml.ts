import { formatValue } from "../go/print.ts";
import { goQuote } from "../go/quote.ts";
import { compareText, isNil, isTrue, typedKey, type Value } from "../values.ts";
import { scalarValue } from "../yaml.ts";

/** Text that YAML 1.1 would read as a boolean, a date or a base-60 number. */
const OLD_TYPES =
  /^(y|Y|n|N|[yY]es|YES|[nN]o|NO|[oO]n|ON|[oO]ff|OFF|[-+]?\.(inf|Inf|INF|nan|NaN|NAN)|\d{4}-\d\d?-\d\d?([Tt ]\d.*)?|[-+]?\d[\d_]*(:[0-5]?\d)+(\.[\d_]*)?)$/;
const SYNTAX = /^([-?:]( |$)|[ #,[\]{}&*!|>'"%@`]|---|\.\.\.)|:( |$)| #| $/;

/** Laid out as Go's YAML library does it, since manifests indent the result by hand. */
export function toYaml(value: Value): string {
  return write(value, 0, 4);
}

const isBlock = (value: Value) => (Array.isArray(value) || value instanceof Map) && isTrue(value);

/** The first line carries no indentation. `inner` is the column of a block scalar's lines. */
function write(value: Value, column: number, inner: number): string {
  const newLine = (at: number) => `\n${" ".repeat(at)}`;
  if (Array.isArray(value))
    return value.map((item) => `- ${write(item, column + 2, column + 2)}`).join(newLine(column)) || "[]";
  if (!(value instanceof Map))
    return typeof value === "string" ? writeText(value, inner) : isNil(value) ? "null" : formatValue(value);
  const next = column + 4 - (column % 4);
  const entries = [...value].sort(([a], [b]) => compareText(padNumbers(a), padNumbers(b)));
  const lines = entries.map(([key, item]) => {
    const name = typedKey(value, key) !== key ? key : key.includes("\n") ? goQuote(key) : writeText(key, next);
    return `${name}:${isBlock(item) ? newLine(next) : " "}${write(item, next, next)}`;
  });
  return lines.join(newLine(column)) || "{}";
}

/** Keys sort by the value of the numbers in them, and letters come after anything else. */
function padNumbers(key: string): string {
  return key.replace(/\d+|\p{L}/gu, (part) =>
    /\d/.test(part) ? `\u{10FFFE}${part.padStart(20, "0")}` : `\u{10FFFF}${part}`,
  );
}

function writeText(value: string, column: number): string {
  const isTyped = typeof scalarValue({ text: value, plain: true }) !== "string" || OLD_TYPES.test(value);
  const needsEscapes = value.includes("\n") ? /(?![\n\t])\p{C}| \n| $|^[ \n]/u : /\p{C}/u;
  if (isTyped || needsEscapes.test(value)) return goQuote(value);
  if (!value.includes("\n")) return SYNTAX.test(value) ? `'${value.replaceAll("'", "''")}'` : value;
  const chomping = value.endsWith("\n\n") ? "+" : value.endsWith("\n") ? "" : "-";
  const body = value.replace(/\n$/, "").replace(/^(?=.)/gm, " ".repeat(column));
  return `|${chomping}\n${body}`;
}
