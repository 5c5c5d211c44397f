import { invalid, messageOf } from "../base/errors.ts";
import type { Functions, Host } from "./library/define.ts";
import { type Budget, CHARACTERS_PER_STEP, checkCount, checkDepth, checkLength } from "./limits.ts";
import { Deferred, describe, Struct, toExpression, type Value } from "./values.ts";

export interface CallContext extends Host {
  functions: Functions;
  budget: Budget;
}

/** These need the loading process, or decide what a step depends on. */
const LOAD_TIME_ONLY = new Set(["source", "pipeline", "requiredEnv", "env", "expandenv", "fail", "ago"]);

/** Gives the values' size and whether any part is deferred. It spends the budget, which stops a map that holds itself. */
export function inspectValues(values: Value[], budget: Budget): { size: number; deferred: boolean } {
  const found = { size: 0, deferred: false };
  const visit = (value: Value, depth: number) => {
    checkDepth(depth);
    const size = value instanceof Deferred ? value.size : 1 + lengthOf(value) / CHARACTERS_PER_STEP;
    budget.spend(size);
    found.size += size;
    found.deferred ||= value instanceof Deferred;
    if (Array.isArray(value)) for (const item of value) visit(item, depth + 1);
    if (value instanceof Map) for (const pair of value) visit(pair, depth);
  };
  for (const value of values) visit(value, 0);
  return found;
}

const lengthOf = (value: Value) => (typeof value === "string" ? value.length : 0);

/** Calls a function now or, when it depends on a source, gives the call as a deferred value. */
export function callFunction(name: string, args: Value[], context: CallContext): Value {
  const definition = context.functions.get(name);
  if (!definition) throw invalid(`the function "${name}" is not defined`);
  const { minArgs, maxArgs, looksAt, cost, call } = definition;
  if (args.length < minArgs || args.length > maxArgs) {
    const wanted = `${maxArgs > minArgs ? "at least " : ""}${minArgs} argument${minArgs === 1 ? "" : "s"}`;
    throw invalid(`${name} takes ${wanted}, not ${args.length}`);
  }
  const isDeferred = looksAt
    ? args.some((argument, at) => argument instanceof Deferred && looksAt(at))
    : inspectValues(args, context.budget).deferred;
  if (isDeferred) {
    if (LOAD_TIME_ONLY.has(name)) throw invalid(`${name} cannot take a source's value, which only the run knows`);
    return defer("call", name, args, context);
  }
  if (cost) context.budget.spend(cost(args.map(lengthOf)));
  try {
    const result = call(args, context);
    const count = Array.isArray(result) && !args.includes(result) ? result.length : 0;
    checkLength(lengthOf(result));
    checkCount(count);
    context.budget.spend(1 + (lengthOf(result) + count) / CHARACTERS_PER_STEP);
    return result;
  } catch (error) {
    throw invalid(`${name}: ${messageOf(error)}`, error);
  }
}

const MAX_EXPRESSION_NODES = 1000;
const STEPS_PER_METHOD = 100;

export function defer(op: "call" | "member", name: string, args: Value[], { budget }: CallContext): Deferred {
  const { size } = inspectValues(args, budget);
  if (size > MAX_EXPRESSION_NODES) {
    throw invalid(`what is computed from a source's value is over the limit of ${MAX_EXPRESSION_NODES} parts`);
  }
  return new Deferred({ op, name, args: args.map(toExpression) }, size + 1, op === "call" ? { name, args } : undefined);
}

/** Reads a map's key or calls a struct's method. */
export function member(owner: Value, name: string, args: Value[], context: CallContext): Value {
  if (owner === undefined) return undefined;
  const isMethod = owner instanceof Struct && Object.hasOwn(owner.methods, name);
  if (owner instanceof Deferred || (isMethod && args.some((argument) => argument instanceof Deferred))) {
    return defer("member", name, [owner, ...args], context);
  }
  if (isMethod) context.budget.spend(STEPS_PER_METHOD + inspectValues(args, context.budget).size * CHARACTERS_PER_STEP);
  if (isMethod) return owner.methods[name]?.(args);
  if (!(owner instanceof Map)) throw invalid(`cannot read .${name} of ${owner === null ? "null" : describe(owner)}`);
  if (args.length > 0) throw invalid(`.${name} is not a function, but has arguments`);
  return owner.get(name);
}
