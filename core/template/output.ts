/**
 * Prints deferred values. Most become one token, but in `value: {{ source "x" | quote }}` or
 * `{{ printf "key: %s" (source "x") | nindent 4 }}` the functions write YAML's own syntax, which has to be there
 * when the manifest is parsed. Those run now, around the token.
 */
import { invalid } from "../base/errors.ts";
import { type CallContext, callFunction, inspectValues } from "./call.ts";
import { TOKEN_START, type Tokens } from "./expression.ts";
import { printed } from "./go/print.ts";
import { Deferred, type Value } from "./values.ts";

const QUOTES: Readonly<Record<string, string>> = {
  quote: '"',
  squote: "'",
  toJson: '"',
  toRawJson: '"',
  toPrettyJson: '"',
  toYaml: "",
};
const JOINERS = new Set(["print", "println", "cat", "toString", ...Object.keys(QUOTES)]);

function isLayout({ name, args: [first] }: NonNullable<Deferred["call"]>): boolean {
  if (name === "indent" || name === "nindent") return !(first instanceof Deferred);
  if (name === "printf") return typeof first === "string" && !first.replace(/%[svq%]/g, "").includes("%");
  return JOINERS.has(name);
}

export function refuseTokens(text: string): string {
  if (text.includes(TOKEN_START)) throw invalid(`the characters ${TOKEN_START} are reserved for placeholders`);
  return text;
}

export function printAction(value: Value, tokens: Tokens, context: CallContext): string {
  if (!inspectValues([value], context.budget).deferred) return refuseTokens(printed(value));

  const withTokens = (part: Value): Value => {
    if (typeof part === "string") return refuseTokens(part);
    if (Array.isArray(part)) return part.map(withTokens);
    if (part instanceof Map) return new Map([...part].map(([key, item]) => [refuseTokens(key), withTokens(item)]));
    if (!(part instanceof Deferred)) return part;
    if (!part.call || !isLayout(part.call)) return tokens.for(part.expression);
    const { name, args } = part.call;
    const [only, mark] = [args.length === 1 && args[0], QUOTES[name]];
    if (mark !== undefined && only instanceof Deferred) {
      return mark + tokens.for({ op: "quoted", name, args: [only.expression] }) + mark;
    }
    return callFunction(name, args.map(withTokens), context);
  };
  return printed(withTokens(value));
}
