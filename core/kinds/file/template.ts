import { invalid } from "../../base/errors.ts";
import { looksSecret } from "../../base/text/masker.ts";
import { isHttp } from "../../clients/http/url.ts";
import { lineAt } from "../../formats/splice.ts";
import { withLf } from "../../formats/text.ts";
import type { InputContext } from "../../model/kind.ts";
import { Tokens } from "../../template/expression.ts";
import { NO_VALUE } from "../../template/go/print.ts";
import { render } from "../../template/render.ts";
import { parseTemplate } from "../../template/syntax/parse.ts";
import { TemplateError } from "../../template/syntax/tree.ts";
import type { Value } from "../../template/values.ts";
import { nameOf, readText } from "../files/read.ts";

const MANIFESTS_ONLY = ["source", "pipeline"];
const READS_ENVIRONMENT = ["env", "expandenv", "requiredEnv"];

function toValue(data: unknown): Value {
  if (typeof data === "number") return Number.isInteger(data) ? BigInt(data) : data;
  if (typeof data === "string" || typeof data === "boolean") return data;
  if (Array.isArray(data)) return data.map(toValue);
  return data ? new Map(Object.entries(data).map(([key, item]) => [key, toValue(item)])) : null;
}

function readEnv(name: string, context: InputContext): string {
  const value = (Object.hasOwn(context.env, name) && context.env[name]) || "";
  if (looksSecret(name, value)) context.hide(value);
  return value;
}

export async function renderTemplate(path: string, data: object, context: InputContext): Promise<string> {
  const source = withLf((await readText(path.replace(/^file:\/\//, ""), context)).text);
  if (Object.hasOwn(data, "source")) context.warn("templatedata.source is ignored: .source is the source's value");
  try {
    for (const [name, at] of parseTemplate(source).functions) {
      if (MANIFESTS_ONLY.includes(name)) throw new TemplateError(`"${name}" works only in manifests; use .source`, at);
      if (isHttp(path) && READS_ENVIRONMENT.includes(name)) {
        throw new TemplateError(`a template from a URL may not call "${name}"; use templatedata`, at);
      }
    }
    const env = (name: string) => readEnv(name, context);
    const root = toValue({ ...data, source: context.input });
    const { text, warnings } = await render(source, root, new Tokens(), { env, now: context.now });
    for (const { message, at } of warnings) context.warn(`${nameOf(path)}:${lineAt(source, at)}: ${message}`);
    if (text.includes(NO_VALUE)) context.warn(`${nameOf(path)} prints ${NO_VALUE}: is a key of templatedata missing?`);
    if (context.input.trim() === "" && /\.source\b/.test(source)) context.warn(`.source is empty in ${nameOf(path)}`);
    return text;
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    throw invalid(`${nameOf(path)}:${lineAt(source, error.at)}: ${error.message}`, error);
  }
}
