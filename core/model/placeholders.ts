/** A loaded manifest's strings hold tokens where a source's value goes. Filling them is one pass: a value is data. */
import { invalid, messageOf } from "../base/errors.ts";
import { type Expression, nodesOf, TOKEN, TOKEN_START } from "../template/expression.ts";
import { goQuote } from "../template/go/quote.ts";
import { Budget } from "../template/limits.ts";

type Path = (string | number)[];
type Explained = { expressions: readonly Expression[] };

export interface Filling {
  /** Undefined while the source has no value; the placeholder then shows as `{{ source "id" }}`. */
  source(id: string): string | undefined;
  /** Throws to refuse the text that one placeholder would put into the field at `path`. */
  vet?(path: Path, text: string): void;
}

type Work = Filling & { budget: Budget };

export function hasPlaceholder(text: string): boolean {
  return text.includes(TOKEN_START);
}

export const sourcePlaceholder = (id: string) => `{{ source ${goQuote(id)} }}`;

function sourcesOf(expression: Expression): string[] {
  return [...nodesOf(expression)].flatMap((node) => (node.op === "source" ? [node.id] : []));
}

/** The ids of the sources that a string, or anything in a JSON value, needs. */
export function sourcesIn(value: unknown, { expressions }: Explained): string[] {
  if (expressions.length === 0) return [];
  const used = [...(JSON.stringify(value) ?? "").matchAll(TOKEN)].flatMap(([, at]) => expressions[Number(at)] ?? []);
  return [...new Set(used.flatMap(sourcesOf))];
}

/** For messages: each token as the source that it needs. */
export function showPlaceholders(text: string, { expressions }: Explained): string {
  return text.replace(TOKEN, (_, at) => {
    const expression = expressions[Number(at)];
    const [id] = expression ? sourcesOf(expression) : [];
    return id === undefined ? "{{ … }}" : sourcePlaceholder(id);
  });
}

export async function fillPlaceholders<T>(value: T, pipeline: Explained, filling: Filling): Promise<T> {
  const work = { ...filling, budget: new Budget() };
  const visit = async (part: unknown, path: Path): Promise<unknown> => {
    if (typeof part === "string") return fillText(part, path, pipeline, work);
    if (typeof part !== "object" || part === null) return part;
    const entries: [string, unknown][] = [];
    for (const [key, item] of Object.entries(part)) {
      const filled = await visit(item, [...path, Array.isArray(part) ? Number(key) : key]);
      entries.push([await fillText(key, path, pipeline, work), filled]);
    }
    return Array.isArray(part) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };
  const isPlain = pipeline.expressions.length === 0 || !hasPlaceholder(JSON.stringify(value) ?? "");
  return isPlain ? value : ((await visit(value, [])) as T);
}

async function fillText(text: string, path: Path, { expressions }: Explained, filling: Work): Promise<string> {
  let filled = "";
  let done = 0;
  for (const { 0: token, 1: at, index: start } of text.matchAll(TOKEN)) {
    const expression = expressions[Number(at)];
    if (!expression) continue;
    const end = start + token.length;
    const missing = sourcesOf(expression).find((id) => filling.source(id) === undefined);
    const hasQuotes = start > done && /["']/.test(text[start - 1] ?? "") && text[start - 1] === text[end];
    const inQuotes = missing === undefined && expression.op === "quoted" && expression.name !== "toYaml" && hasQuotes;
    const result = missing === undefined ? await resultOf(expression, filling, inQuotes) : sourcePlaceholder(missing);
    if (missing === undefined) filling.vet?.(path, inQuotes ? result.replace(/^(["'])(.*)\1$/s, "$2") : result);
    filled += text.slice(done, inQuotes ? start - 1 : start) + result;
    done = inQuotes ? end + 1 : end;
  }
  return filled + text.slice(done);
}

async function resultOf(expression: Expression, filling: Work, inQuotes: boolean): Promise<string> {
  const source = (id: string) => filling.source(id) ?? "";
  if (expression.op === "source") return source(expression.id);
  const { compute } = await import("../template/compute.ts");
  try {
    return await compute(expression, source, { inQuotes, budget: filling.budget });
  } catch (error) {
    const [id] = sourcesOf(expression);
    throw invalid(`in ${id === undefined ? "a template" : sourcePlaceholder(id)}: ${messageOf(error)}`, error);
  }
}
