/** Go's own functions, and the three that Updatecli adds. */
import { invalid } from "../../base/errors.ts";
import { formatValue, sprint } from "../go/print.ts";
import { sprintf } from "../go/printf.ts";
import { compareText, Deferred, describe, isNil, isTrue, sliceBytes, unwrapNumber, type Value } from "../values.ts";
import { anything, type FunctionGroup, fn, refuse, shallow, text, variadic, whole } from "./define.ts";

const HTML: Record<string, string> = { '"': "&#34;", "'": "&#39;", "&": "&amp;", "<": "&lt;", ">": "&gt;" };
const hex = (character: string, digits: number) =>
  (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(digits, "0");

function mismatch(a: Value, b: Value): never {
  throw invalid(`cannot compare ${describe(a)} with ${describe(b)}`);
}

function equals(a: Value, b: Value): boolean {
  if (isNil(a) || isNil(b)) return isNil(a) && isNil(b);
  return typeof a !== typeof b || Array.isArray(a) || a instanceof Map ? mismatch(a, b) : a === b;
}

function order(a: Value, b: Value): number {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (typeof a === "bigint" && typeof b === "bigint") return Number(a - b);
  return typeof a === "number" && typeof b === "number" ? a - b : mismatch(a, b);
}

function lengthOf(value: Value): number {
  if (typeof value === "string") return Buffer.byteLength(value);
  if (Array.isArray(value)) return value.length;
  return value instanceof Map ? value.size : refuse("a string, list or map", value);
}

function keyText(key: Value): string {
  return ["bigint", "number", "boolean"].includes(typeof unwrapNumber(key)) ? String(key) : text(key);
}

function item(owner: Value, key: Value): Value {
  if (owner instanceof Map) return owner.get(keyText(key)) ?? null;
  const [length, at] = [lengthOf(owner), whole(key)];
  if (at < 0 || at >= length) throw invalid(`${at} is out of range for a length of ${length}`);
  return Array.isArray(owner) ? owner[at] : BigInt(Buffer.from(text(owner))[at] ?? 0);
}

function slice(owner: Value, [start = 0, end = lengthOf(owner)]: number[]): Value {
  if (start < 0 || start > end || end > lengthOf(owner)) throw invalid(`${start} to ${end} is out of range`);
  return Array.isArray(owner) ? owner.slice(start, end) : sliceBytes(text(owner), start, end);
}

function queryEscape(value: string): string {
  const escaped = encodeURIComponent(Buffer.from(value).toString());
  return escaped.replace(/[!'()*]/g, (character) => `%${hex(character, 2)}`).replaceAll("%20", "+");
}

const escaper = (change: (value: string) => string) =>
  variadic([], anything, (values) => change(sprint(values.map((value) => value ?? "<no value>"))));
const logic = (stopsAt: boolean) =>
  variadic([anything], anything, (first, rest) => {
    return [first, ...rest].find((value, at) => isTrue(value) === stopsAt || at === rest.length);
  });
const comparison = (holds: (sign: number) => boolean) => fn([unwrapNumber, unwrapNumber], (a, b) => holds(order(a, b)));

export const builtins: FunctionGroup = {
  and: logic(false),
  or: logic(true),
  not: shallow(fn([anything], (value) => !isTrue(value))),
  eq: variadic([unwrapNumber, unwrapNumber], unwrapNumber, (a, b, others) =>
    [b, ...others].some((other) => equals(a, other)),
  ),
  ne: fn([unwrapNumber, unwrapNumber], (a, b) => !equals(a, b)),
  lt: comparison((sign) => sign < 0),
  le: comparison((sign) => sign <= 0),
  gt: comparison((sign) => sign > 0),
  ge: comparison((sign) => sign >= 0),
  len: shallow(fn([anything], (value) => BigInt(lengthOf(value)))),
  index: shallow(variadic([anything], anything, (owner, keys) => keys.reduce(item, owner))),
  slice: variadic([anything], whole, slice),
  print: variadic([], anything, sprint),
  println: variadic([], anything, (values) => `${values.map((value) => formatValue(value)).join(" ")}\n`),
  printf: variadic([text], anything, sprintf),
  html: escaper((value) => value.replace(/["'&<>]/g, (one) => HTML[one] ?? one).replaceAll("\0", "\uFFFD")),
  js: escaper((value) =>
    value.replace(/["'\\]/g, "\\$&").replace(/[<>&=]|(?! )[\p{C}\p{Z}]/gu, (one) => `\\u${hex(one, 4)}`),
  ),
  urlquery: escaper(queryEscape),

  source: fn([text], (id) => new Deferred({ op: "source", id })),
  pipeline: fn([text], (path) => new Deferred({ op: "pipeline", path })),
  env: fn([text], (name, host) => host.env(name)),
  requiredEnv: fn([text], (name, host) => {
    const value = host.env(name);
    if (!value) throw invalid(`the environment variable ${name} is not set, or is empty`);
    return value;
  }),
};
