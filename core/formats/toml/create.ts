import type { AST } from "toml-eslint-parser";
import { invalid } from "../../base/errors.ts";
import { lineEndOf } from "../../base/text/encoding.ts";
import { doubleQuoted } from "../literals.ts";
import { applySplices, endOfLine, lineAt, type Splice, verifyEdit } from "../splice.ts";
import type { Node } from "../tree/node.ts";
import { namesOf, parseSyntax, parseToml, treeOf } from "./parse.ts";

type Table = AST.TOMLTopLevelTable | AST.TOMLTable | AST.TOMLInlineTable;

/** A table that is written out in the file, and the part of the new key that lies below it. */
interface Parent {
  table: Table;
  rest: string[];
}

const keyOf = (path: string[]) => path.map((name) => (/^[\w-]+$/.test(name) ? name : doubleQuoted(name))).join(".");
const pairsOf = ({ body }: Table) => body.filter((entry) => entry.type === "TOMLKeyValue");
const childOf = (node: Node | undefined, name: string) => node?.children.find(([other]) => other === name)?.[1];
const insertion = (at: number, text: string): Splice => ({ start: at, end: at, text });

/** Adds a string after the last key of its table, or in a new table at the end. No existing byte changes. */
export function createKey(text: string, path: string[], value: string): string {
  const syntax = parseSyntax(text);
  checkParentsAreTables(text, treeOf(syntax), path);
  const edited = applySplices(text, [place(text, syntax, path, doubleQuoted(value))]);
  verifyEdit(() => path.reduce(childOf, parseToml(edited))?.text === value);
  return edited;
}

function checkParentsAreTables(text: string, root: Node, path: string[]): void {
  let node: Node | undefined = root;
  for (const [depth, name] of path.entries()) {
    const child = childOf(node, name);
    if (node && !child && node.type !== "map") {
      const obstacle = `"${keyOf(path.slice(0, depth))}" on line ${lineAt(text, node.start)}`;
      throw invalid(`"${keyOf(path)}" cannot be created: ${obstacle} is a ${node.type}, not a table`);
    }
    node = child;
  }
}

function place(text: string, syntax: AST.TOMLTopLevelTable, path: string[], literal: string): Splice {
  const { table, rest } = deepestParent({ table: syntax, rest: path });
  const pair = `${keyOf(rest)} = ${literal}`;
  const last = pairsOf(table).at(-1);
  if (table.type === "TOMLInlineTable") {
    return last ? insertion(last.range[1], `, ${pair}`) : insertion(table.range[0] + 1, ` ${pair} `);
  }
  const lineEnd = lineEndOf(text);
  const isInArray = table.type === "TOMLTable" && table.resolvedKey.some((part) => typeof part === "number");
  // A table that dotted keys have begun cannot get a header as well.
  if (rest.length > 1 && !isInArray && !pairsOf(table).some(({ key }) => namesOf(key)[0] === rest[0])) {
    return append(text, [`[${keyOf(path.slice(0, -1))}]`, `${keyOf(path.slice(-1))} = ${literal}`], lineEnd);
  }
  const above = last ?? (table.type === "TOMLTable" ? table : undefined);
  if (!above) return syntax.body.length > 0 ? insertion(0, pair + lineEnd) : append(text, [pair], lineEnd);
  const [start, end] = above.range;
  const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", start) + 1, start))?.[0] ?? "";
  return insertion(endOfLine(text, end), lineEnd + indent + pair);
}

function append(text: string, lines: string[], lineEnd: string): Splice {
  const block = lines.join(lineEnd);
  if (text === "") return insertion(0, block + lineEnd);
  return insertion(text.length, text.endsWith("\n") ? lineEnd + block + lineEnd : lineEnd + lineEnd + block);
}

function deepestParent(parent: Parent): Parent {
  const inner = parent.table.body.flatMap((entry) =>
    entry.type === "TOMLTable"
      ? parentsIn(entry, entry.resolvedKey.map(String), parent.rest)
      : parentsIn(entry.value, namesOf(entry.key), parent.rest),
  );
  const [deepest] = inner.sort((a, b) => a.rest.length - b.rest.length);
  return deepest ? deepestParent(deepest) : parent;
}

function parentsIn(node: AST.TOMLTable | AST.TOMLContentNode, names: string[], path: string[]): Parent[] {
  if (node.type === "TOMLValue" || names.length >= path.length) return [];
  if (names.some((name, index) => name !== path[index])) return [];
  if (node.type !== "TOMLArray") return [{ table: node, rest: path.slice(names.length) }];
  return node.elements.flatMap((item, index) => parentsIn(item, [...names, String(index)], path));
}
