/** Values that only a run knows: what a source gives, and whatever a template computes from that. */
import { type Dict, isNil, Struct, type Value } from "./values.ts";

/** Plain JSON, so that a loaded manifest can be stored and run elsewhere. */
export type Expression =
  | { op: "source"; id: string }
  /** Only while loading: the loader replaces it with what the path leads to. */
  | { op: "pipeline"; path: string }
  | { op: "constant"; value: string | boolean | null }
  | { op: "int" | "float"; digits: string }
  | { op: "time"; ms: number; zone: string }
  | { op: "call"; name: string; args: Expression[] }
  /** A field or method of the first argument. */
  | { op: "member"; name: string; args: Expression[] }
  /** A quoting function, whose quotes YAML may have taken as its own. */
  | { op: "quoted"; name: string; args: [Expression] };

export class Deferred {
  readonly expression: Expression;
  /** The number of nodes in the expression, counting a shared one each time. */
  readonly size: number;
  /** Set for the result of a function; see `layout.ts`. */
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
  if (value instanceof Map) return { op: "call", name: "dict", args: pairsOf(value).map(toExpression) };
  if (typeof value === "bigint") return { op: "int", digits: String(value) };
  if (typeof value === "number") return { op: "float", digits: String(value) };
  return { op: "constant", value: isNil(value) ? null : value };
}

const pairsOf = (dict: Dict): Value[] => [...dict].flat();

export function* nodesOf(expression: Expression): Generator<Expression> {
  yield expression;
  if ("args" in expression) for (const argument of expression.args) yield* nodesOf(argument);
}

/** Printable, of no meaning to YAML, JSON or a quoting function, and refused in anything else that a template prints. */
export const TOKEN_START = "⟪§";
export const TOKEN = /⟪§(\d+)§⟫/g;

/** Hands out the tokens that stand in a text for its expressions. */
export class Tokens {
  readonly expressions: Expression[] = [];
  readonly #known = new Map<string, string>();

  for(expression: Expression): string {
    const key = JSON.stringify(expression);
    const token = this.#known.get(key) ?? `${TOKEN_START}${this.expressions.push(expression) - 1}§⟫`;
    this.#known.set(key, token);
    return token;
  }
}
