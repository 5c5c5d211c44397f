/** Reading HCL for crawlers: strings with their places, through the variables that they name. */
import type { Expression } from "../../formats/hcl/expression.ts";
import { type Body, parseHcl } from "../../formats/hcl/parse.ts";
import { blocksAt } from "../../formats/hcl/values.ts";
import type { SourceFile } from "../crawler.ts";
import { type Located, slice } from "./located.ts";

const MAX_REFERENCES = 8;
const MAX_PIECES = 100;

const parsed = new WeakMap<SourceFile, Body>();

/** Parsed once for all crawlers. */
export function bodyOf(file: SourceFile): Body {
  const body = parsed.get(file) ?? parseHcl(file.text);
  parsed.set(file, body);
  return body;
}

/** A string as it is written. Any other expression is given as `${expression}`. */
export function locatedIn({ text }: SourceFile, value: Expression): Located {
  if (value.type !== "string") return { text: `\${${value.text}}`, offset: value.start, escaped: true };
  const written = text.slice(value.start + 1, value.end - 1);
  return { text: value.text, offset: value.start + 1, ...(written !== value.text && { escaped: true }) };
}

/** A value in pieces, with the file's own locals and variables' defaults filled in. Other references stay. */
export function expandIn(file: SourceFile, value: Expression | undefined): Located[] {
  const body = bodyOf(file);
  const definition = (scope: string, name: string) =>
    scope === "local"
      ? blocksAt(body, "locals").flatMap(({ attributes }) => attributes.get(name) ?? [])[0]
      : blocksAt(body, "variable")
          .find(({ names }) => names[1] === name)
          ?.attributes.get("default");

  function expandOnce(piece: Located): Located[] {
    const [reference = "", scope = "", name = ""] = /\$\{\s*(local|var)\.([\w-]+)\s*\}/.exec(piece.text) ?? [];
    const index = piece.text.indexOf(reference);
    const defined = reference ? definition(scope, name) : undefined;
    if (!defined) return [piece];
    const parts = [
      slice(piece, 0, index),
      { ...locatedIn(file, defined), variable: true },
      slice(piece, index + reference.length),
    ];
    return parts.filter(({ text }) => text !== "");
  }

  let pieces = value ? [locatedIn(file, value)] : [];
  for (let round = 0; round < MAX_REFERENCES && pieces.length < MAX_PIECES; round++)
    pieces = pieces.flatMap(expandOnce);
  return pieces;
}
