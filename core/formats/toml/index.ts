import { hasFault } from "../../base/errors.ts";
import { doubleQuoted, keepsType, UNPRINTABLE } from "../literals.ts";
import type { Node } from "../tree/node.ts";
import type { TreeFormat } from "../tree/write.ts";
import { createKey } from "./create.ts";
import { parseToml } from "./parse.ts";

export const toml: TreeFormat = { parse: parseToml, literal: tomlLiteral, create: createKey };

/** A line break right after three quotes is layout, not content. */
const OPENING = /^("""|''')(\r?\n)?|^'/;

/** Keeps the old value's type and quotes wherever they can hold the new one. */
function tomlLiteral(value: string, old: Node, written: string): string {
  if (keepsType(old.type, value) || (old.type === "date" && isDate(value))) return value;
  const [opening = '"', closing = opening] = OPENING.exec(written) ?? [];
  if (closing.startsWith('"')) return opening + doubleQuoted(value).slice(1, -1) + closing;
  const clashes = value.includes(closing) || value.endsWith("'") || UNPRINTABLE.test(value);
  return clashes ? doubleQuoted(value) : opening + value + closing;
}

function isDate(value: string): boolean {
  try {
    const node = parseToml(`date = ${value}`).children[0]?.[1];
    return node?.type === "date" && node.text === value;
  } catch (error) {
    if (hasFault(error, "invalid")) return false;
    throw error;
  }
}
