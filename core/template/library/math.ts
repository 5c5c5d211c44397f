import { invalid } from "../../base/errors.ts";
import { parseInteger, parseReal } from "../go/numbers.ts";
import { formatValue } from "../go/print.ts";
import { checkCount } from "../limits.ts";
import { unwrapNumber, type Value } from "../values.ts";
import { type FunctionGroup, fn, text, variadic, whole } from "./define.ts";

/** Sprig's conversions never fail: what is not a number is 0. */
function integer(given: Value): bigint {
  const value = unwrapNumber(given);
  if (typeof value === "string") return parseInteger(value.replace(/\.0+$/, "")) ?? 0n;
  if (typeof value === "number") return Number.isFinite(value) ? BigInt.asIntN(64, BigInt(Math.trunc(value))) : 0n;
  return typeof value === "bigint" || typeof value === "boolean" ? BigInt(value) : 0n;
}

function real(given: Value): number {
  const value = unwrapNumber(given);
  if (typeof value === "string") return parseReal(value) ?? 0;
  return typeof value === "object" || value === undefined ? 0 : Number(value);
}

function divisor<T extends bigint | number>(value: T): T {
  if (!value) throw invalid("division by zero");
  return value;
}

function steps(start: number, stop: number, step: number): bigint[] {
  const length = step === 0 ? 0 : Math.max(Math.ceil((stop - start) / step), 0);
  checkCount(length);
  return Array.from({ length }, (_, at) => BigInt(start + at * step));
}

function sequence(args: number[]): string {
  const [start = 1, end = 0] = args.length === 1 ? [1, args[0]] : [args[0], args.at(-1)];
  const direction = end < start ? -1 : 1;
  return args.length > 3 || args.length === 0
    ? ""
    : steps(start, end + direction, (args.length === 3 ? args[1] : direction) ?? 0).join(" ");
}

function round(value: number, places: number, [threshold = 0.5]: number[]): number {
  const scaled = value * 10 ** places;
  return (scaled % 1 >= threshold ? Math.ceil(scaled) : Math.floor(scaled)) / 10 ** places;
}

const decimals = (value: number) => {
  const [digits = "", exponent] = value.toExponential().split("e");
  return Math.max((digits.split(".")[1]?.length ?? 0) - Number(exponent), 0);
};
/** Sprig computes in decimal, where 0.1 + 0.2 is 0.3. */
const atPlaces = (value: number, places: number) => Number(value.toFixed(Math.min(places, 100)));
const plus = (a: number, b: number) => atPlaces(a + b, Math.max(decimals(a), decimals(b)));

const wrapped = (value: bigint) => BigInt.asIntN(64, value);
const integers = (combine: (a: bigint, b: bigint) => bigint) =>
  variadic([integer], integer, (first, rest) => rest.reduce((a, b) => wrapped(combine(a, b)), first));
const reals = (combine: (a: number, b: number) => number) =>
  variadic([real], real, (first, rest) => rest.reduce((a, b) => combine(a, b), first));
const max = integers((a, b) => (a - b > 0n ? a : b));

export const math: FunctionGroup = {
  int: fn([integer], (value) => value),
  int64: fn([integer], (value) => value),
  float64: fn([real], (value) => value),
  atoi: fn(
    [text],
    (value) => (/^[+-]?\d+$/.test(value) && parseInteger(value.replace(/^([+-]?)0+(?=\d)/, "$1"))) || 0n,
  ),
  toDecimal: fn([(value) => formatValue(value)], (digits) => parseInteger(digits.replace(/^[+-]?/, "$&0o")) ?? 0n),
  add: variadic([], integer, (all) => wrapped(all.reduce((a, b) => a + b, 0n))),
  add1: fn([integer], (value) => wrapped(value + 1n)),
  sub: fn([integer, integer], (a, b) => wrapped(a - b)),
  mul: integers((a, b) => a * b),
  div: fn([integer, integer], (a, b) => a / divisor(b)),
  mod: fn([integer, integer], (a, b) => a % divisor(b)),
  max,
  biggest: max,
  min: integers((a, b) => (a - b < 0n ? a : b)),
  addf: variadic([], real, (all) => all.reduce(plus, 0)),
  add1f: fn([real], (value) => plus(value, 1)),
  subf: reals((a, b) => plus(a, -b)),
  mulf: reals((a, b) => atPlaces(a * b, decimals(a) + decimals(b))),
  divf: reals((a, b) => {
    const quotient = a / divisor(b);
    const short = Number(quotient.toPrecision(15));
    return atPlaces(Math.abs(short - quotient) <= Math.abs(quotient) * Number.EPSILON ? short : quotient, 16);
  }),
  maxf: reals(Math.max),
  minf: reals(Math.min),
  ceil: fn([real], (value) => Math.ceil(value)),
  floor: fn([real], (value) => Math.floor(value)),
  round: variadic([real, whole], real, round),
  until: fn([whole], (count) => steps(0, count, count < 0 ? -1 : 1)),
  untilStep: fn([whole, whole, whole], steps),
  seq: variadic([], whole, sequence),
};
