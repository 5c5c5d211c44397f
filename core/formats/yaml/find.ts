import { invalid } from "../../base/errors.ts";
import { lineAt } from "../splice.ts";
import { isCollection, type Node } from "../tree/node.ts";
import { regexTestFor } from "../tree/regex-test.ts";
import { type Found, select, visitCounter } from "../tree/steps.ts";
import { parseKey } from "./key.ts";
import type { YamlFile } from "./parse.ts";

export interface Lookup {
  /** From 0. Default: every document. */
  documentIndex?: number | undefined;
  /** By default a key that a map has twice is refused; with this, both count. */
  allowDuplicates?: boolean;
}

export interface KeyMatches {
  key: string;
  /** The matches in each document that has any. */
  documents: Found[][];
  /** The indexes of the documents that have content but not the key. */
  lacking: number[];
}

export async function findKey(file: YamlFile, key: string, lookup: Lookup = {}): Promise<KeyMatches> {
  const { text, documents, duplicate } = file;
  const { documentIndex, allowDuplicates } = lookup;
  if (duplicate && !allowDuplicates) {
    throw invalid(`line ${lineAt(text, duplicate.start)} repeats the key "${duplicate.text}"`);
  }
  const steps = parseKey(key);
  const matches = await regexTestFor(key);
  const visit = visitCounter(text.length);
  const result: KeyMatches = { key, documents: [], lacking: [] };
  for (const [index, root] of documents.entries()) {
    if (root.type === "null" || (documentIndex ?? index) !== index) continue;
    const found = select(root, steps, visit, matches);
    if (found.length > 0) result.documents.push(found);
    else result.lacking.push(index);
  }
  return result;
}

/** A scalar's text, with null as empty and `True` as `true`; a map or a list as the file has it. */
export function textOf({ text }: YamlFile, node: Node): string {
  if (node.type === "boolean" && /^(true|false)$/i.test(node.text)) return node.text.toLowerCase();
  if (!isCollection(node)) return node.type === "null" ? "" : node.text;
  const written = text.slice(node.start, node.end).replaceAll("\r\n", "\n").trimEnd();
  if (/^[[{*]/.test(written)) return written;
  return " ".repeat(node.start - text.lastIndexOf("\n", node.start) - 1) + written;
}
