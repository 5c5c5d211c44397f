/**
 * How to compute a value that only a run knows, from what sources give.
 * It is plain JSON, so that a loaded manifest can be stored and run elsewhere.
 */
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
