import { isNil, sortedEntries, type Value } from "../values.ts";

/** Go writes at least two digits of an exponent. */
export function exponential(value: number, decimals?: number): string {
  return value.toExponential(decimals).replace(/e([+-])(\d)$/, "e$10$2");
}

/** Go's `%g`; with no precision, the fewest digits that read back the same. */
export function formatFloat(value: number, precision?: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "NaN" : value > 0 ? "+Inf" : "-Inf";
  if (Object.is(value, -0)) return "-0";
  const rounded = precision === undefined ? value : Number(value.toPrecision(Math.min(precision || 1, 100)));
  const exponent = Number(rounded.toExponential().split("e")[1]);
  const limit = precision === undefined ? 6 : precision || 1;
  return exponent < -4 || exponent >= limit ? exponential(rounded) : String(rounded);
}

/** Go's `%v`. `leaf` formats what is neither a list nor a map. */
export function formatValue(value: Value, leaf: (value: Value) => string = formatLeaf): string {
  if (Array.isArray(value)) return `[${value.map((item) => formatValue(item, leaf)).join(" ")}]`;
  if (!(value instanceof Map)) return leaf(value);
  const entries = sortedEntries(value).map(([key, item]) => `${leaf(key)}:${formatValue(item, leaf)}`);
  return `map[${entries.join(" ")}]`;
}

function formatLeaf(value: Value): string {
  if (isNil(value)) return "<nil>";
  return typeof value === "number" ? formatFloat(value) : String(value);
}

export const NO_VALUE = "<no value>";

/** What an action prints. */
export function printed(value: Value): string {
  return isNil(value) ? NO_VALUE : formatValue(value);
}

/** Go's `Sprint`: a space goes between operands when neither is a string. */
export function sprint(values: Value[]): string {
  const isApart = (at: number) => at > 0 && typeof values[at] !== "string" && typeof values[at - 1] !== "string";
  return values.map((value, at) => (isApart(at) ? " " : "") + formatValue(value)).join("");
}
