/**
 * Updatecli renders a parsed manifest again before each step. This does the same once, for `source` and `pipeline`
 * only, and leaves each document with tokens that need nothing but its own sources.
 */
import { invalid, messageOf } from "../../base/errors.ts";
import { didYouMean } from "../../base/text/suggest.ts";
import { fillPlaceholders, hasPlaceholder, sourcePlaceholder } from "../../model/placeholders.ts";
import { type Expression, TOKEN, Tokens } from "../../template/expression.ts";
import { goQuote } from "../../template/go/quote.ts";
import { type Budget, checkLength } from "../../template/limits.ts";
import { render } from "../../template/render.ts";
import type { Entry, Scalar, YamlNode } from "../../template/yaml.ts";
import { type Part, partAt, type Reader } from "../reader/index.ts";

const UNRENDERED_REFERENCE =
  /(?:(?<!\s)\s+(?=\{\{-\s))?\{\{(?:[^{}]{0,500}[\s(|])?(?:source|pipeline)\s+["`][^{}]{1,500}\}\}(?:(?<=\s-\}\})\s+)?/g;
const MAX_HOPS = 8;
const STEPS_PER_REFERENCE = 100;

/** What the documents of one file share. */
export interface Rendering {
  tokens: Tokens;
  budget: Budget;
  now: () => number;
}

/** Rewrites the document's strings in place, and gives what its tokens stand for. */
export async function resolveReferences(root: Part, rendering: Rendering, reader: Reader) {
  const resolver = new Resolver(root, rendering);
  const results = new Map<Scalar | Entry, string>();
  for (const holder of root.node ? new Set(templatedStrings(root.node)) : []) {
    try {
      results.set(holder, await resolver.resolve("key" in holder ? holder.key : holder.text, 0));
    } catch (error) {
      reader.reject({ label: "", at: holder.at }, messageOf(error));
    }
  }
  for (const [holder, text] of results) Object.assign(holder, "key" in holder ? { key: text } : { text, plain: false });
  return resolver.tokens.expressions;
}

function* templatedStrings(node: YamlNode): Generator<Scalar | Entry> {
  const isUnresolved = (text: string) => hasPlaceholder(text) || text.includes("{{");
  if (node.type === "list") for (const item of node.items) yield* templatedStrings(item);
  else if (node.type === "map") {
    for (const entry of node.entries) {
      if (isUnresolved(entry.key)) yield entry;
      yield* templatedStrings(entry.node);
    }
  } else if (isUnresolved(node.text)) yield node;
}

class Resolver {
  readonly tokens = new Tokens();
  readonly #root: Part;
  readonly #file: Rendering;
  readonly #sources: Set<string>;

  constructor(root: Part, file: Rendering) {
    this.#root = root;
    this.#file = file;
    const { node } = partAt(root, "sources");
    this.#sources = new Set(node?.type === "map" ? node.entries.map(({ key }) => key) : []);
  }

  async resolve(written: string, hops: number): Promise<string> {
    const { tokens, budget, now } = this.#file;
    // As in Updatecli, this pass sees neither values nor the environment.
    const host = { env: () => "", now };
    const text = await replaceEach(written, UNRENDERED_REFERENCE, async ([action]) => {
      budget.spend(STEPS_PER_REFERENCE);
      return (await render(action, undefined, tokens, host, budget)).text;
    });
    return replaceEach(text, TOKEN, async ([token, at]) => {
      const expression = tokens.expressions[Number(at)];
      if (!expression) return token;
      if (expression.op === "pipeline") return this.#follow(expression.path, hops);
      return this.tokens.for(await this.#bind(expression, hops));
    });
  }

  async #bind(expression: Expression, hops: number): Promise<Expression> {
    if (expression.op === "source") return { op: "source", id: this.#sourceId(expression.id) };
    if (expression.op === "pipeline") {
      const pieces = (await this.#follow(expression.path, hops)).split(TOKEN);
      const args = pieces.map((value, at): Expression => {
        return (at % 2 === 1 && this.tokens.expressions[Number(value)]) || { op: "constant", value };
      });
      return { op: "call", name: "print", args };
    }
    if (!("args" in expression)) return expression;
    const args: Expression[] = [];
    for (const argument of expression.args) args.push(await this.#bind(argument, hops));
    return { ...expression, args } as Expression;
  }

  #sourceId(written: string): string {
    if (this.#sources.has(written)) return written;
    const id = [...this.#sources].find((known) => known.toLowerCase() === written.toLowerCase());
    if (id === undefined) throw invalid(`there is no source "${written}"${didYouMean(written, this.#sources)}`);
    return id;
  }

  /** Updatecli's paths lead through its own structures, which wrap the manifest's keys in `Config`. */
  async #follow(path: string, hops: number): Promise<string> {
    this.#file.budget.spend(STEPS_PER_REFERENCE);
    if (hops >= MAX_HOPS) throw invalid(`pipeline "${path}" leads back to itself`);
    const [, id] = /^sources\.(.+)\.output$/i.exec(path) ?? [];
    if (id !== undefined) return this.tokens.for({ op: "source", id: this.#sourceId(id) });
    const keys = path
      .replace(/^id$/i, "pipelineid")
      .replace(/^config\.spec\./i, "")
      .replace(/^([^.]+\.[^.]+)(\.config)?(\.resourceconfig)?\./i, "$1.");
    const { node } = partAt(this.#root, ...keys.split("."));
    if (node?.type === "scalar") return this.resolve(node.text, hops + 1);
    throw invalid(`pipeline "${path}" leads neither to a source's output nor to a value that the manifest sets`);
  }
}

async function replaceEach(text: string, pattern: RegExp, replace: (match: RegExpExecArray) => Promise<string>) {
  let [result, done] = ["", 0];
  for (const match of text.matchAll(pattern)) {
    result += text.slice(done, match.index) + (await replace(match));
    done = match.index + match[0].length;
    checkLength(result.length);
  }
  return result + text.slice(done);
}

/** A string as Updatecli's first pass leaves it, where functions act on the placeholder's own text. */
export async function asUpdatecliSeesIt(text: string, { expressions }: Tokens): Promise<string> {
  if (!hasPlaceholder(text)) return text;
  const literally = (expression: Expression): Expression => {
    if (expression.op === "pipeline") return { op: "constant", value: `{{ pipeline ${goQuote(expression.path)} }}` };
    return "args" in expression ? ({ ...expression, args: expression.args.map(literally) } as Expression) : expression;
  };
  const own = new Tokens();
  const renumbered = text.replace(TOKEN, (token, at) =>
    expressions[at] ? own.for(literally(expressions[at])) : token,
  );
  return fillPlaceholders(renumbered, own, { source: sourcePlaceholder }).catch(() =>
    // Updatecli cannot load such a name, so any stable text will do.
    text.replace(TOKEN, (_, at) => JSON.stringify(expressions[Number(at)])),
  );
}
