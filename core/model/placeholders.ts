/**
 * A loaded manifest's strings hold a token wherever a source's value goes.
 * They are filled in one pass, so a value that looks like a template is never rendered.
 */
import { invalid, messageOf } from "../base/errors.ts";
import { withoutLineEnd } from "../base/text/lines.ts";
import { type Expression, nodesOf, TOKEN, TOKEN_START } from "../template/expression.ts";
import { goQuote } from "../template/go/quote.ts";
import { Budget } from "../template/limits.ts";

type Path = (string | number)[];
type WithExpressions = { expressions: readonly Expression[] };

export interface FillOptions {
  /** Undefined while the source has no value; the placeholder then shows as `{{ source "id" }}`. */
  source(id: string): string | undefined;
  /** Throws to refuse the text that one placeholder would put into the field at `path`. */
  check?(path: Path, text: string): void;
  /** Told when a placeholder in the field at `path` is left empty, and why. */
  onEmpty?(path: Path, cause: string): void;
}

type FillState = FillOptions & { budget: Budget };

export function hasPlaceholder(text: string): boolean {
  return text.includes(TOKEN_START);
}

export const sourcePlaceholder = (id: string) => `{{ source ${goQuote(id)} }}`;

function sourcesOf(expression: Expression): string[] {
  return [...nodesOf(expression)].flatMap((node) => (node.op === "source" ? [node.id] : []));
}

/** The ids of the sources that a string, or anything in a JSON value, needs. */
export function sourcesIn(value: unknown, { expressions }: WithExpressions): string[] {
  if (expressions.length === 0) return [];
  const used = [...(JSON.stringify(value) ?? "").matchAll(TOKEN)].flatMap(([, at]) => expressions[Number(at)] ?? []);
  return [...new Set(used.flatMap(sourcesOf))];
}

/** For messages: each token as the source that it needs. */
export function showPlaceholders(text: string, { expressions }: WithExpressions): string {
  return text.replace(TOKEN, (_, at) => {
    const expression = expressions[Number(at)];
    const [id] = expression ? sourcesOf(expression) : [];
    return id === undefined ? "{{ … }}" : sourcePlaceholder(id);
  });
}

export async function fillPlaceholders<T>(value: T, pipeline: WithExpressions, options: FillOptions): Promise<T> {
  const state = { ...options, budget: new Budget() };
  const visit = async (part: unknown, path: Path): Promise<unknown> => {
    if (typeof part === "string") return fillText(part, path, pipeline, state);
    if (typeof part !== "object" || part === null) return part;
    const entries: [string, unknown][] = [];
    for (const [key, item] of Object.entries(part)) {
      const filled = await visit(item, [...path, Array.isArray(part) ? Number(key) : key]);
      entries.push([await fillText(key, path, pipeline, state), filled]);
    }
    return Array.isArray(part) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };
  const isPlain = pipeline.expressions.length === 0 || !hasPlaceholder(JSON.stringify(value) ?? "");
  return isPlain ? value : ((await visit(value, [])) as T);
}

async function fillText(
  text: string,
  path: Path,
  { expressions }: WithExpressions,
  options: FillState,
): Promise<string> {
  let filled = "";
  let done = 0;
  for (const { 0: token, 1: at, index: start } of text.matchAll(TOKEN)) {
    const expression = expressions[Number(at)];
    if (!expression) continue;
    const end = start + token.length;
    const missing = sourcesOf(expression).find((id) => options.source(id) === undefined);
    const hasQuotes = start > done && /["']/.test(text[start - 1] ?? "") && text[start - 1] === text[end];
    const inQuotes = missing === undefined && expression.op === "quoted" && expression.name !== "toYaml" && hasQuotes;
    const result = missing === undefined ? await resultOf(expression, options, inQuotes) : sourcePlaceholder(missing);
    if (missing === undefined) {
      options.check?.(path, inQuotes ? result.replace(/^(["'])(.*)\1$/s, "$2") : result);
      const cause = whyEmpty(expression, result, options);
      if (cause) options.onEmpty?.(path, cause);
    }
    filled += text.slice(done, inQuotes ? start - 1 : start) + result;
    done = inQuotes ? end + 1 : end;
  }
  return filled + text.slice(done);
}

/** With these functions, a template says what an empty value means. */
const HANDLES_EMPTY = new Set(["default", "coalesce", "ternary", "empty", "or", "and", "not", "eq", "ne"]);

function whyEmpty(expression: Expression, result: string, { source }: FillOptions): string | undefined {
  if ([...nodesOf(expression)].some((node) => node.op === "call" && HANDLES_EMPTY.has(node.name))) return undefined;
  const ids = sourcesOf(expression);
  const empty = ids.find((id) => source(id)?.trim() === "");
  if (empty !== undefined) return `the source "${empty}" is empty`;
  return ids.length > 0 && /^(""|'')?$/.test(result)
    ? `a function leaves nothing of the source "${ids[0]}"`
    : undefined;
}

async function resultOf(expression: Expression, options: FillState, inQuotes: boolean): Promise<string> {
  const source = (id: string) => withoutLineEnd(options.source(id) ?? "");
  if (expression.op === "source") return source(expression.id);
  const { compute } = await import("../template/compute.ts");
  try {
    return await compute(expression, source, { inQuotes, budget: options.budget });
  } catch (error) {
    const [id] = sourcesOf(expression);
    throw invalid(`in ${id === undefined ? "a template" : sourcePlaceholder(id)}: ${messageOf(error)}`, error);
  }
}
