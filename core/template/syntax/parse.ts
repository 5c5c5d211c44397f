import { goUnquote } from "../go/quote.ts";
import { checkDepth } from "../limits.ts";
import { PipeParser, unexpected } from "./pipe.ts";
import { type Branch, type Statement, type Template, TemplateError, withOffset } from "./tree.ts";

/** Parses Go's text/template. Whatever is wrong with it is a `TemplateError`. */
export function parseTemplate(source: string): Template {
  const parser = new Parser(source);
  try {
    const { body, ending } = parser.statements(0, false);
    if (ending) throw new TemplateError(`{{ ${ending} }} has no if, with or range`, parser.at);
    return { body, definitions: parser.definitions, functions: parser.functions };
  } catch (error) {
    throw withOffset(error, parser.at);
  }
}

const isBlank = (body: Statement[]) => body.every((one) => one.type === "text" && one.text.trim() === "");

class Parser extends PipeParser {
  readonly definitions = new Map<string, Statement[]>();

  /** Stops after the word `end` or `else`, or at the end of the text. */
  statements(depth: number, inLoop: boolean): { body: Statement[]; ending?: "end" | "else" } {
    checkDepth(depth);
    const body: Statement[] = [];
    for (let { type, text, at } = this.take(); type !== "end"; { type, text, at } = this.take()) {
      if (type === "text") body.push({ type, text, at });
      else if (this.takeIf("end")) return { body, ending: "end" };
      else if (this.takeIf("else")) return { body, ending: "else" };
      else if (depth === 0 && this.takeIf("define")) {
        const name = this.#name();
        this.expect("}}");
        this.#define(name, depth, at);
      } else body.push(this.#action(depth, inLoop, at));
    }
    return { body };
  }

  #action(depth: number, inLoop: boolean, at: number): Statement {
    const word = this.peek().text;
    if (word === "if" || word === "with" || word === "range") return this.#branch(word, depth, inLoop, at);
    if (word === "break" || word === "continue") {
      if (!inLoop) throw new TemplateError(`{{ ${word} }} is outside a range`, at);
      this.take();
      this.expect("}}");
      return { type: word, at };
    }
    if (!this.takeIf("template") && !this.takeIf("block")) return { type: "action", pipe: this.pipe("}}", depth), at };
    const name = this.#name();
    const pipe = word === "template" && this.takeIf("}}") ? undefined : this.pipe("}}", depth);
    if (word === "block") this.#define(name, depth, at);
    return { type: "template", name, pipe, at };
  }

  #branch(type: Branch["type"], depth: number, inLoop: boolean, at: number): Branch {
    this.take();
    const inScope = this.variables.length;
    const pipe = this.pipe("}}", depth, type === "range" ? 2 : 1);
    const { body, ending } = this.statements(depth + 1, inLoop || type === "range");
    let otherwise: Statement[] = [];
    if (ending !== "else") this.#close(ending, type, at);
    else if (type !== "range" && this.peek().text === type)
      otherwise = [this.#branch(type, depth + 1, inLoop, this.at)];
    else {
      this.expect("}}");
      const rest = this.statements(depth + 1, inLoop);
      this.#close(rest.ending, type, at);
      otherwise = rest.body;
    }
    this.variables.length = inScope;
    return { type, pipe, body, otherwise, at };
  }

  #define(name: string, depth: number, at: number): void {
    const outer = this.variables;
    this.variables = ["$"];
    const { body, ending } = this.statements(depth + 1, false);
    this.#close(ending, "define", at);
    this.variables = outer;
    if (isBlank(this.definitions.get(name) ?? [])) this.definitions.set(name, body);
    else if (!isBlank(body)) throw new TemplateError(`the template "${name}" is defined twice`, at);
  }

  #close(ending: string | undefined, opener: string, at: number): void {
    if (ending !== "end") throw new TemplateError(`{{ ${opener} }} has no {{ end }}`, at);
    this.expect("}}");
  }

  #name(): string {
    const token = this.take();
    if (token.type !== "string") throw unexpected(token, "a template's name in quotes");
    return goUnquote(token.text);
  }
}
