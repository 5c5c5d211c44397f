import { didYouMean } from "../base/text/suggest.ts";
import { evaluate, type Rendered } from "./evaluate.ts";
import type { Tokens } from "./expression.ts";
import type { Host } from "./library/define.ts";
import { functionNames, loadFunctions } from "./library/index.ts";
import { Budget } from "./limits.ts";
import { parseTemplate } from "./syntax/parse.ts";
import { TemplateError } from "./syntax/tree.ts";
import type { Value } from "./values.ts";

/** Renders a Go template. What depends on a source is printed as a token, which `tokens` explains. */
export async function render(
  source: string,
  root: Value,
  tokens: Tokens,
  host: Host,
  budget = new Budget(),
): Promise<Rendered> {
  const template = parseTemplate(source);
  const functions = await loadFunctions([...template.functions.keys()]);
  for (const [name, at] of template.functions) {
    if (functions.has(name)) continue;
    throw new TemplateError(`the function "${name}" is not defined${didYouMean(name, await functionNames())}`, at);
  }
  return evaluate(template, root, tokens, { ...host, functions, budget });
}
