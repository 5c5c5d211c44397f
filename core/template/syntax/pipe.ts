import { parseInteger, parseReal } from "../go/numbers.ts";
import { goUnquote } from "../go/quote.ts";
import { checkDepth } from "../limits.ts";
import { lex, type Token } from "./lex.ts";
import { type Command, type Operand, type Pipe, TemplateError } from "./tree.ts";

const KEYWORDS = new Set(["block", "break", "continue", "define", "else", "end", "if", "range", "template", "with"]);
const CONSTANTS = new Map([
  ["true", true],
  ["false", false],
  ["nil", null],
]);

/** Reads what stands inside one action. */
export class PipeParser {
  readonly functions = new Map<string, number>();
  /** The variables in scope. */
  variables = ["$"];
  /** Of the token last taken. */
  at = 0;
  readonly #tokens: Generator<Token, Token>;
  readonly #ahead: Token[] = [];

  constructor(source: string) {
    this.#tokens = lex(source);
  }

  peek(distance = 0): Token {
    const token = this.#ahead[distance];
    if (token) return token;
    this.#ahead.push(this.#tokens.next().value ?? this.#ahead.at(-1));
    return this.peek(distance);
  }

  take(): Token {
    const token = this.peek();
    if (token.type !== "end") this.#ahead.shift();
    this.at = token.at;
    return token;
  }

  takeIf(text: string): boolean {
    return this.peek().text === text && Boolean(this.take());
  }

  expect(text: string): void {
    if (!this.takeIf(text)) throw unexpected(this.peek(), text);
  }

  pipe(closer: "}}" | ")", depth: number, mostVariables = 1): Pipe {
    checkDepth(depth);
    const pipe: Pipe = { variables: [], assigns: false, commands: [] };
    if (this.peek().type === "variable" && [":=", "=", ","].includes(this.peek(1).text)) {
      pipe.variables.push(this.take().text);
      if (mostVariables > 1 && this.takeIf(",")) {
        if (this.peek().type !== "variable") throw unexpected(this.peek(), "a variable");
        pipe.variables.push(this.take().text);
      }
      pipe.assigns = this.takeIf("=");
      if (!pipe.assigns) this.expect(":=");
      this.variables.push(...pipe.variables);
    }
    do pipe.commands.push(this.#command(depth));
    while (this.takeIf("|") && this.peek().text !== closer);
    this.expect(closer);
    const inert = pipe.commands.slice(1).find(({ head }) => head.type === "constant" || head.type === "dot");
    if (inert) throw new TemplateError("only a function can follow |", inert.at);
    return pipe;
  }

  #command(depth: number): Command {
    const { at } = this.peek();
    const command: Command = { head: this.#operand(depth), args: [], at };
    while (!["|", ")", "}}"].includes(this.peek().text)) {
      if (!this.peek().spaced) throw unexpected(this.peek(), "a space");
      command.args.push(this.#operand(depth));
    }
    return command;
  }

  #operand(depth: number): Operand {
    const first = this.take();
    const names = first.type === "field" ? [first.text.slice(1)] : [];
    const of: Operand = first.type === "field" ? { type: "dot" } : this.#term(first, depth);
    const hasFields = of.type !== "constant" && first.text !== ".";
    while (hasFields && this.peek().type === "field" && !this.peek().spaced) names.push(this.take().text.slice(1));
    return names.length > 0 ? { type: "field", of, names } : of;
  }

  #term(token: Token, depth: number): Operand {
    const { type, text, at } = token;
    if (text === ".") return { type: "dot" };
    if (text === "(") return { type: "group", pipe: this.pipe(")", depth + 1) };
    if (type === "string") return { type: "constant", value: goUnquote(text) };
    if (type === "number" || type === "character") return { type: "constant", value: numberOf(token) };
    if (type === "variable") {
      if (this.variables.lastIndexOf(text) === -1) throw new TemplateError(`the variable ${text} is not defined`, at);
      return { type: "variable", name: text };
    }
    if (type !== "word" || KEYWORDS.has(text)) throw unexpected(token, "a value");
    const value = CONSTANTS.get(text);
    if (value !== undefined) return { type: "constant", value };
    if (!this.functions.has(text)) this.functions.set(text, at);
    return { type: "function", name: text };
  }
}

function numberOf({ type, text, at }: Token): bigint | number {
  const characters = type === "character" ? [...goUnquote(text)] : [];
  if (characters.length === 1) return BigInt(characters[0]?.codePointAt(0) ?? 0);
  const value = parseInteger(text) ?? (/[.eE]/.test(text) ? parseReal(text) : undefined);
  if (value === undefined) throw new TemplateError(`${text} is not a ${type}`, at);
  return value;
}

export function unexpected({ type, text, at }: Token, wanted: string): TemplateError {
  return new TemplateError(`expected ${wanted}, but found ${type === "string" ? "a string" : text}`, at);
}
