import type { Expression } from "./expression.ts";

/**
 * A Go value. Integers are `bigint` and floats `number`, because Go prints and compares them differently.
 * `null` is a nil that is present, `undefined` a missing key.
 */
export type Value = string | bigint | number | boolean | null | undefined | Value[] | Dict | Struct | Deferred;
export type Dict = Map<string, Value>;

/** A map read from YAML, where a key may be a number or a boolean. Every key is stored under its text. */
export class YamlDict extends Map<string, Value> {
  readonly typedKeys = new Map<string, Value>();
}

/** A key as `range` and `toYaml` see it. */
export const typedKey = (dict: Dict, key: string): Value =>
  dict instanceof YamlDict ? (dict.typedKeys.get(key) ?? key) : key;

/** A Go struct with methods, such as a time or a version. */
export abstract class Struct {
  abstract readonly type: string;
  abstract readonly methods: Readonly<Record<string, (args: Value[]) => Value>>;
  abstract toString(): string;
  /** What gives the same value again in another process. */
  abstract toExpression(): Expression;

  /** For the few that are numbers with their own way of printing. */
  toNumber(): bigint | number | undefined {
    return undefined;
  }

  toJSON(): string {
    return this.toString();
  }
}

/** A value that only a run knows: what a source gives, or what a template computes from that. */
export class Deferred {
  readonly expression: Expression;
  /** The number of nodes in the expression, counting a shared one each time. */
  readonly size: number;
  /** Set for the result of a function, since one that writes YAML syntax must run at once; see `output.ts`. */
  readonly call: { name: string; args: Value[] } | undefined;

  constructor(expression: Expression, size = 1, call?: Deferred["call"]) {
    this.expression = expression;
    this.size = size;
    this.call = call;
  }
}

export function toExpression(value: Value): Expression {
  if (value instanceof Deferred) return value.expression;
  if (value instanceof Struct) return value.toExpression();
  if (Array.isArray(value)) return { op: "call", name: "list", args: value.map(toExpression) };
  if (value instanceof Map) return { op: "call", name: "dict", args: [...value].flat().map(toExpression) };
  if (typeof value === "bigint") return { op: "int", digits: String(value) };
  if (typeof value === "number") return { op: "float", digits: String(value) };
  return { op: "constant", value: isNil(value) ? null : value };
}

export const isNil = (value: Value): value is null | undefined => value === null || value === undefined;

export function isTrue(value: Value): boolean {
  if (Array.isArray(value)) return value.length > 0;
  return value instanceof Map ? value.size > 0 : Boolean(unwrapNumber(value));
}

export function kindOf(value: Value): string {
  if (isNil(value)) return "invalid";
  if (typeof value === "bigint") return "int";
  if (typeof unwrapNumber(value) === "number") return "float64";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "string") return "string";
  if (Array.isArray(value)) return "slice";
  return value instanceof Map ? "map" : "struct";
}

export function typeOf(value: Value): string {
  if (isNil(value)) return "<nil>";
  if (Array.isArray(value)) return "[]interface {}";
  if (value instanceof Map) return "map[string]interface {}";
  return value instanceof Struct ? value.type : kindOf(value);
}

/** For errors, which never quote a value: it may be a secret. */
export function describe(value: Value): string {
  if (isNil(value)) return "a missing value";
  const words: Record<string, string> = { int: "an integer", float64: "a float", bool: "a boolean", slice: "a list" };
  return words[kindOf(value)] ?? `a ${value instanceof Struct ? value.type : kindOf(value)}`;
}

/** Go orders strings by their UTF-8 bytes, which differs from UTF-16's order only above U+D7FF. */
export function compareText(a: string, b: string): number {
  if (/[\uD800-\uFFFF]/.test(a)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Numbers come first, by size. */
export function sortedEntries(dict: Dict): [string, Value][] {
  const sizeOf = (key: string) => {
    const typed = unwrapNumber(typedKey(dict, key));
    return typeof typed === "bigint" || typeof typed === "number" ? Number(typed) : Number.MAX_VALUE;
  };
  return [...dict].sort(([a], [b]) => sizeOf(a) - sizeOf(b) || compareText(a, b));
}

/** Go counts a string's positions in bytes. */
export function sliceBytes(text: string, start: number, end?: number): string {
  return Buffer.from(text).subarray(start, end).toString();
}

/** A float such as `1.10` from a values file. It computes as a number, and prints as it was written. */
export class WrittenFloat extends Struct {
  readonly type = "float64";
  readonly methods = {};
  readonly #text: string;

  constructor(text: string) {
    super();
    this.#text = text;
  }

  override toNumber(): number {
    return Number(this.#text);
  }

  toString(): string {
    return this.#text;
  }

  toExpression(): Expression {
    return { op: "constant", value: this.#text };
  }
}

/** The number behind a struct such as `WrittenFloat`; any other value as it is. */
export function unwrapNumber(value: Value): Value {
  return value instanceof Struct ? (value.toNumber() ?? value) : value;
}

export function deepCopy(value: Value): Value {
  if (Array.isArray(value)) return value.map(deepCopy);
  if (!(value instanceof Map)) return value;
  const copy = new YamlDict([...value].map(([key, item]) => [key, deepCopy(item)]));
  copyKeyTypes(copy, value);
  return copy;
}

export function copyKeyTypes(target: Dict, source: Dict): void {
  if (!(target instanceof YamlDict && source instanceof YamlDict)) return;
  for (const [key, typed] of source.typedKeys) target.typedKeys.set(key, typed);
}
