import { type AST, ParseError, parseTOML } from "toml-eslint-parser";
import { invalid } from "../../base/errors.ts";
import { type Child, NO_CHILDREN, type Node, numbered } from "../tree/node.ts";

/** Takes TOML 1.1, which adds to 1.0 and removes nothing. */
export function parseSyntax(text: string): AST.TOMLTopLevelTable {
  try {
    return parseTOML(text, { tomlVersion: "1.1" }).body[0];
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const reason = error.message.replace(/^[A-Z]/, (letter) => letter.toLowerCase());
    throw invalid(`line ${error.lineNumber} is not valid TOML: ${reason}`, error);
  }
}

export function namesOf({ keys }: AST.TOMLKey): string[] {
  return keys.map((key) => (key.type === "TOMLBare" ? key.name : key.value));
}

/** A table or an array of tables, which headers and dotted keys all over the file can add to. */
interface Branch {
  node: Node;
  children: Child[];
  branches: Map<string, Branch>;
}

function newBranch(type: "map" | "list", [start, end]: AST.Range): Branch {
  const children: Child[] = [];
  return { node: { type, text: "", children, start, end }, children, branches: new Map() };
}

/** Numbers in `path` are positions in arrays of tables. */
function descend(from: Branch, path: readonly (string | number)[], range: AST.Range): Branch {
  return path.reduce((parent, part, index) => {
    const name = String(part);
    const known = parent.branches.get(name);
    if (known) return known;
    const branch = newBranch(typeof path[index + 1] === "number" ? "list" : "map", range);
    parent.branches.set(name, branch);
    parent.children.push([name, branch.node]);
    return branch;
  }, from);
}

function fill(table: Branch, body: AST.TOMLTopLevelTable["body"]): Node {
  for (const entry of body) {
    if (entry.type === "TOMLTable") fill(descend(table, entry.resolvedKey, entry.range), entry.body);
    else {
      const path = namesOf(entry.key);
      descend(table, path.slice(0, -1), entry.range).children.push([path.at(-1) ?? "", convert(entry.value)]);
    }
  }
  return table.node;
}

function convert(value: AST.TOMLContentNode): Node {
  if (value.type === "TOMLInlineTable") return fill(newBranch("map", value.range), value.body);
  const [start, end] = value.range;
  if (value.type !== "TOMLArray") return { ...scalarOf(value), children: NO_CHILDREN, start, end };
  return { type: "list", text: "", children: numbered(value.elements.map(convert)), start, end };
}

function scalarOf(value: AST.TOMLValue): Pick<Node, "type" | "text"> {
  switch (value.kind) {
    case "string":
      return { type: "string", text: value.value };
    case "boolean":
      return { type: "boolean", text: String(value.value) };
    case "integer":
      return { type: "number", text: String(value.bigint) };
    case "float":
      return { type: "number", text: value.number };
    default:
      return { type: "date", text: value.datetime };
  }
}

export function treeOf(syntax: AST.TOMLTopLevelTable): Node {
  return fill(newBranch("map", syntax.range), syntax.body);
}

export function parseToml(text: string): Node {
  return treeOf(parseSyntax(text));
}
