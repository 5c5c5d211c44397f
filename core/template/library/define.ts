import { invalid } from "../../base/errors.ts";
import { type Dict, describe, isNil, type Value } from "../values.ts";

/** All that a template can learn about the world. */
export interface Host {
  /** Empty when unset. */
  env(name: string): string;
  now(): number;
}

export interface TemplateFunction {
  minArgs: number;
  maxArgs: number;
  call(args: Value[], host: Host): Value;
  /** Set when the function never reads a container's items. Tells which arguments it cannot take deferred. */
  looksAt?(position: number): boolean;
  /** Further steps, for work that is much slower than copying the arguments. */
  cost?(lengths: number[]): number;
}

export type FunctionGroup = Readonly<Record<string, TemplateFunction>>;
export type Functions = ReadonlyMap<string, TemplateFunction>;

/** Checks one argument. */
export type Parameter<T> = (value: Value) => T;
type Checked<List extends readonly unknown[]> = {
  -readonly [At in keyof List]: List[At] extends Parameter<infer T> ? T : never;
};

export function refuse(wanted: string, value: Value): never {
  throw invalid(`expected ${wanted}, but got ${describe(value)}`);
}

export const anything: Parameter<Value> = (value) => value ?? null;
export const text: Parameter<string> = (value) => (typeof value === "string" ? value : refuse("a string", value));
export const flag: Parameter<boolean> = (value) => (typeof value === "boolean" ? value : refuse("a boolean", value));
export const list: Parameter<Value[]> = (value) => (Array.isArray(value) ? value : refuse("a list", value));
export const dict: Parameter<Dict> = (value) =>
  isNil(value) ? new Map() : value instanceof Map ? value : refuse("a map", value);
export const whole: Parameter<number> = (value) =>
  typeof value === "bigint" || Number.isInteger(value) ? Number(value) : refuse("an integer", value);

export function fn<const List extends readonly Parameter<unknown>[]>(
  parameters: List,
  body: NoInfer<(...args: [...Checked<List>, Host]) => Value>,
): TemplateFunction {
  const call = (args: Value[], host: Host) => body(...check(parameters, args), host);
  return { minArgs: parameters.length, maxArgs: parameters.length, call };
}

/** The arguments after the fixed ones arrive as one array. */
export function variadic<const List extends readonly Parameter<unknown>[], Rest>(
  parameters: List,
  rest: Parameter<Rest>,
  body: NoInfer<(...args: [...Checked<List>, Rest[]]) => Value>,
): TemplateFunction {
  const call = (args: Value[]) => body(...check(parameters, args), args.slice(parameters.length).map(rest));
  return { minArgs: parameters.length, maxArgs: Number.POSITIVE_INFINITY, call };
}

function check<List extends readonly Parameter<unknown>[]>(parameters: List, args: Value[]): Checked<List> {
  return parameters.map((parameter, at) => parameter(args[at])) as Checked<List>;
}

/** Marks a function that never looks inside a container's items, so those may be deferred and cost nothing. */
export function shallow(definition: TemplateFunction, looksAt: (at: number) => boolean = () => true): TemplateFunction {
  return { ...definition, looksAt };
}
