import { invalid } from "../base/errors.ts";
import { type CallContext, callFunction, defer, member } from "./call.ts";
import type { Tokens } from "./expression.ts";
import { checkCount, checkDepth, checkLength } from "./limits.ts";
import { printAction, refuseTokens } from "./output.ts";
import {
  type Branch,
  type Command,
  type Operand,
  type Pipe,
  type Statement,
  type Template,
  withOffset,
} from "./syntax/tree.ts";
import { Deferred, describe, isNil, isTrue, sortedEntries, typedKey, type Value } from "./values.ts";

/** Ties a stretch of the output to the place in the template that wrote it. */
export interface Span {
  output: number;
  source: number;
  /** Copied text, whose offsets advance with the template's; otherwise all of it comes from one action. */
  verbatim: boolean;
}

export interface Rendered {
  text: string;
  spans: Span[];
  /** Where a function made text such as `%!s(<nil>)` of a missing value. `at` is an offset into the template. */
  warnings: { message: string; at: number }[];
}

/** These write `<nil>` for a missing value, where an action writes `<no value>`. */
const FORMATTERS = new Set(["printf", "print", "println", "toString"]);

type Jump = "break" | "continue" | undefined;

export function evaluate(template: Template, root: Value, tokens: Tokens, context: CallContext): Rendered {
  const evaluator = new Evaluator(template, tokens, context);
  evaluator.invoke(template.body, root);
  return evaluator.output;
}

class Evaluator {
  readonly output: Rendered = { text: "", spans: [], warnings: [] };
  readonly #template: Template;
  readonly #tokens: Tokens;
  readonly #context: CallContext;
  #variables: { name: string; value: Value }[] = [];
  #depth = 0;

  constructor(template: Template, tokens: Tokens, context: CallContext) {
    this.#template = template;
    this.#tokens = tokens;
    this.#context = context;
  }

  invoke(body: Statement[], dot: Value): void {
    const outer = this.#variables;
    this.#variables = [{ name: "$", value: dot }];
    checkDepth(this.#depth++);
    this.#run(body, dot);
    this.#depth--;
    this.#variables = outer;
  }

  #run(body: Statement[], dot: Value): Jump {
    this.#context.budget.spend(1 + body.length);
    const inScope = this.#variables.length;
    let jump: Jump;
    for (const statement of body) {
      try {
        jump = this.#statement(statement, dot);
      } catch (error) {
        throw withOffset(error, statement.at);
      }
      if (jump) break;
    }
    this.#variables.length = inScope;
    return jump;
  }

  #statement(statement: Statement, dot: Value): Jump {
    switch (statement.type) {
      case "text":
        return this.#write(refuseTokens(statement.text), statement.at, true);
      case "action": {
        const value = this.#pipe(statement.pipe, dot);
        if (statement.pipe.variables.length > 0) return undefined;
        return this.#write(printAction(value, this.#tokens, this.#context), statement.at, false);
      }
      case "template": {
        const body = this.#template.definitions.get(statement.name);
        if (!body) throw invalid(`the template "${statement.name}" is not defined`);
        this.invoke(body, statement.pipe && this.#pipe(statement.pipe, dot));
        return undefined;
      }
      case "break":
      case "continue":
        return statement.type;
      default:
        return this.#branch(statement, dot);
    }
  }

  #write(text: string, source: number, verbatim: boolean): undefined {
    checkLength(this.output.text.length + text.length);
    if (text) this.output.spans.push({ output: this.output.text.length, source, verbatim });
    this.output.text += text;
  }

  #branch(branch: Branch, dot: Value): Jump {
    const { type, pipe, body, otherwise } = branch;
    const inScope = this.#variables.length;
    const value = this.#pipe(pipe, dot);
    if (value instanceof Deferred) {
      throw invalid(`"${type}" cannot use a source's value, which only the run knows; use a condition, or "ternary"`);
    }
    const entries = type === "range" ? entriesOf(value) : undefined;
    const holds = entries ? entries.length > 0 : isTrue(value);
    let jump: Jump;
    if (!holds) jump = this.#run(otherwise, dot);
    else if (!entries) jump = this.#run(body, type === "with" ? value : dot);
    this.#context.budget.spend((entries?.length ?? 0) / 2);
    for (const entry of entries ?? []) {
      for (const [at, name] of pipe.variables.entries())
        this.#variable(name).value = entry.at(at - pipe.variables.length);
      if (this.#run(body, entry[1]) === "break") break;
    }
    this.#variables.length = inScope;
    return jump;
  }

  #variable(name: string): { value: Value } {
    const at = this.#variables.findLastIndex((variable) => variable.name === name);
    this.#context.budget.spend((this.#variables.length - at) / 16);
    const variable = this.#variables[at];
    if (!variable) throw invalid(`the variable ${name} is not defined`);
    return variable;
  }

  #pipe({ variables, assigns, commands }: Pipe, dot: Value): Value {
    let piped: Value[] = [];
    // Go unwraps each command's result, after which a nil is the same as a missing key.
    for (const command of commands) piped = [this.#command(command, piped, dot) ?? undefined];
    const [value] = piped;
    for (const name of variables) {
      if (assigns) this.#variable(name).value = value;
      else this.#variables.push({ name, value });
    }
    return value;
  }

  #command({ head, args, at }: Command, piped: Value[], dot: Value): Value {
    try {
      this.#context.budget.spend(1 + args.length);
      if (head.type === "function" && (head.name === "and" || head.name === "or") && args.length > 0) {
        return this.#shortCircuit(head.name, args, piped, dot);
      }
      const values = [...args.map((argument) => this.#operand(argument, dot)), ...piped];
      if (head.type === "constant" && head.value === null) throw invalid("nil is not a command");
      if (values.length > 0 && head.type !== "function" && head.type !== "field") {
        throw invalid("only a function can take arguments");
      }
      const result = this.#operand(head, dot, values);
      if (head.type === "function" && FORMATTERS.has(head.name)) this.#checkFormatted(head.name, values, result, at);
      return result;
    } catch (error) {
      throw withOffset(error, at);
    }
  }

  #checkFormatted(name: string, args: Value[], result: Value, at: number): void {
    const [mistake] = (name === "printf" && typeof result === "string" && /%!\w?\([^()]{0,7}/.exec(result)) || [];
    if (!mistake && !args.some(isNil)) return;
    const message = args.some(isNil)
      ? `${name} is given a missing value, and prints <nil> for it: is a values file missing?`
      : `printf's format does not fit its arguments, so it prints ${mistake?.split("(")[0]}(…)`;
    if (!this.output.warnings.some((known) => known.at === at)) this.output.warnings.push({ message, at });
  }

  #shortCircuit(name: "and" | "or", args: Operand[], piped: Value[], dot: Value): Value {
    let value: Value;
    for (const [at, argument] of args.entries()) {
      value = this.#operand(argument, dot);
      if (value instanceof Deferred) {
        const rest = args.slice(at + 1).map((other) => this.#operand(other, dot));
        return defer("call", name, [value, ...rest, ...piped], this.#context);
      }
      if (isTrue(value) === (name === "or")) return value;
    }
    return piped.length > 0 ? piped[0] : value;
  }

  #operand(operand: Operand, dot: Value, args: Value[] = []): Value {
    switch (operand.type) {
      case "constant":
        return operand.value;
      case "dot":
        return dot;
      case "variable":
        return this.#variable(operand.name).value;
      case "group":
        return this.#pipe(operand.pipe, dot);
      case "function":
        return callFunction(operand.name, args, this.#context);
      case "field":
        this.#context.budget.spend(operand.names.length / 4);
        return operand.names.reduce<Value>(
          (owner, name, at, names) => member(owner, name, at === names.length - 1 ? args : [], this.#context),
          this.#operand(operand.of, dot),
        );
    }
  }
}

function entriesOf(value: Value): [key: Value, item: Value][] {
  if (isNil(value)) return [];
  if (Array.isArray(value)) return value.map((item, at) => [BigInt(at), item]);
  if (value instanceof Map) return sortedEntries(value).map(([key, item]) => [typedKey(value, key), item]);
  if (typeof value !== "bigint") throw invalid(`cannot range over ${describe(value)}`);
  checkCount(Number(value));
  return Array.from({ length: Number(value) }, (_, at) => [BigInt(at), BigInt(at)]);
}
