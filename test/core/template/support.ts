import { Tokens } from "../../../core/template/expression.ts";
import { render } from "../../../core/template/render.ts";
import { TemplateError } from "../../../core/template/syntax/tree.ts";
import { parseYaml, toValue } from "../../../core/template/yaml.ts";

const host = { env: (name) => ({ WHO: "me" })[name] ?? "", now: () => Date.UTC(2025, 2, 9, 8, 7, 6) };

/** `values` is YAML. */
export async function rendered(template, values = "{}") {
  return (await render(template, toValue(parseYaml(values)[0]), new Tokens(), host)).text;
}

/** Null for a template that is refused, as in the recordings of Go. */
export function outputOrNull(template, values) {
  return rendered(template, values).catch((error) => {
    if (error instanceof TemplateError) return null;
    throw error;
  });
}
