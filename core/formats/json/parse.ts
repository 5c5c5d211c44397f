import { type Node as JsonNode, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { invalid } from "../../base/errors.ts";
import { keepsType } from "../literals.ts";
import { lineAt } from "../splice.ts";
import { NO_CHILDREN, type Node, numbered } from "../tree/node.ts";
import type { TreeFormat } from "../tree/write.ts";

/** Takes comments and trailing commas too, as in `tsconfig.json`. */
function parse(text: string): Node {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (root && !error) return convert(root, text);
  const reason = error ? printParseErrorCode(error.error).replace(/\B[A-Z]/g, " $&") : "value expected";
  throw invalid(`line ${lineAt(text, error?.offset ?? 0)} is not valid JSON: ${reason.toLowerCase()}`);
}

function convert({ type, offset: start, length, value, children = [] }: JsonNode, text: string): Node {
  const end = start + length;
  if (type === "array") {
    return { type: "list", text: "", children: numbered(children.map((item) => convert(item, text))), start, end };
  }
  if (type === "object" || type === "property") {
    // Of a repeated key, the last is the one that parsers keep.
    const entries = new Map<string, Node>();
    for (const { children: [key, item] = [] } of children) if (key && item) entries.set(key.value, convert(item, text));
    return { type: "map", text: "", children: [...entries], start, end };
  }
  return { type, text: type === "string" ? value : text.slice(start, end), children: NO_CHILDREN, start, end };
}

export const json: TreeFormat = {
  parse,
  literal: (value, old) => (keepsType(old.type, value) ? value : JSON.stringify(value)),
};
