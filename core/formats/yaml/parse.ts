import { invalid } from "../../base/errors.ts";
import { parseCommonYaml } from "../../base/yaml/fast-path/index.ts";
import { composeLeniently, rootOf } from "../../base/yaml/full-parser.ts";
import type { MapNode, ScalarNode, WrittenNode } from "../../base/yaml/nodes.ts";
import { endOfLine, lineAt } from "../splice.ts";
import { type Child, NO_CHILDREN, type Node, numbered } from "../tree/node.ts";
import { visitCounter } from "../tree/steps.ts";
import { typeOfPlain } from "./plain.ts";

const MAX_DEPTH = 200;
/** In a text of this length, small blocks become nodes only when a key leads into them. */
const LARGE_TEXT = 64 * 1024;
const SMALL_BLOCK = 4096;

/** How a scalar or an alias is written. */
export interface Style {
  form: ScalarNode["form"];
  tag: string | undefined;
  inFlow: boolean;
}

export interface YamlFile {
  text: string;
  documents: Node[];
  /** By the node's offset; it has a node once that has been reached. */
  styles: Map<number, Style>;
  /** The first key that a map has twice. */
  duplicate: Node | undefined;
  /** Whether a key is an alias, so that editing a value can rename it. */
  hasAliasKey: boolean;
}

/** Aliases share the nodes that they point to, so nothing is expanded here. */
export function parseYaml(text: string, maxDeferred = text.length < LARGE_TEXT ? 0 : SMALL_BLOCK): YamlFile {
  const file: YamlFile = { text, documents: [], styles: new Map(), duplicate: undefined, hasAliasKey: false };
  const anchors = new Map<string, Node>();
  const visit = visitCounter(text.length);
  /** The end of the latest scalar, alias or bracket. */
  let reached = 0;
  /** A block ends with the line of its last value. */
  const endOfBlock = (valueEnd: number) => (text[valueEnd - 1] === "\n" ? valueEnd : endOfLine(text, valueEnd));

  function convert(parsed: WrittenNode | null, inFlow: boolean): Node {
    if (!parsed) return { type: "null", text: "", children: NO_CHILDREN, start: -1, end: -1 };
    const { start, end } = parsed;
    if (parsed.type !== "map" && parsed.type !== "list") reached = end;
    if (parsed.type === "alias") {
      const target = anchors.get(parsed.name);
      if (!target) throw notYaml(text, start, `the alias *${parsed.name} has no anchor that ends before it`);
      file.styles.set(start, { form: "PLAIN", tag: undefined, inFlow });
      return { ...target, start, end, borrowed: "alias", origin: target.start };
    }
    let node: Node;
    if (parsed.type === "deferred") {
      let children: readonly Child[] | undefined;
      node = {
        type: parsed.isMap ? "map" : "list",
        text: "",
        get children() {
          const before = reached;
          children ??= convert(parsed.read(), false).children;
          reached = before;
          return children;
        },
        start,
        end: endOfBlock(end),
      };
    } else if (parsed.type === "scalar") {
      const { form, tag } = parsed;
      const isText = form !== "PLAIN" || tag === "tag:yaml.org,2002:str";
      node = {
        type: isText ? "string" : typeOfPlain(parsed.text),
        text: parsed.text,
        children: NO_CHILDREN,
        start,
        end,
      };
      file.styles.set(start, { form, tag, inFlow });
    } else {
      const isFlow = inFlow || parsed.isFlow;
      const children =
        parsed.type === "map" ? entriesOf(parsed, isFlow) : numbered(parsed.items.map((item) => convert(item, isFlow)));
      if (isFlow) reached = end;
      node = { type: parsed.type, text: "", children, start, end: isFlow ? end : endOfBlock(reached) };
    }
    if (parsed.anchor) anchors.set(parsed.anchor, node);
    return node;
  }

  function entriesOf({ pairs }: MapNode, inFlow: boolean): Child[] {
    const entries: Child[] = [];
    const names = new Set<string>();
    const merged: Node[] = [];
    for (const pair of pairs) {
      const key = convert(pair[0], inFlow);
      const value = convert(pair[1], inFlow);
      if (key.borrowed) file.hasAliasKey = true;
      const name = key.children.length > 0 ? text.slice(key.start, key.end) : key.text;
      if (name === "<<" && text[key.start] === "<" && (value.type === "map" || value.type === "list")) {
        for (const source of value.type === "list" ? value.children.map(([, item]) => item) : [value])
          merged.push(source);
      } else if (names.has(name)) file.duplicate ??= key;
      names.add(name);
      entries.push([name, value]);
    }
    for (const source of merged) {
      visit(source.children.length + 1);
      for (const [name, node] of source.type === "map" ? source.children : []) {
        if (!names.has(name)) entries.push([name, { ...node, borrowed: "merge" }]);
        names.add(name);
      }
    }
    return entries;
  }

  // As in Go's parsers, an anchor holds for the documents after its own too.
  for (const root of parseCommonYaml(text, maxDeferred) ?? parseAnyYaml(text))
    file.documents.push(convert(root, false));
  return file;
}

function parseAnyYaml(text: string): (WrittenNode | null)[] {
  const { documents, error } = composeLeniently(text, {
    maxDepth: MAX_DEPTH,
    tooDeep: (offset) => invalid(`line ${lineAt(text, offset)} is nested over the limit of ${MAX_DEPTH} levels`),
  });
  if (error) throw notYaml(text, error.pos[0], error.message);
  return documents.map(rootOf);
}

function notYaml(text: string, offset: number, reason: string) {
  return invalid(`line ${lineAt(text, offset)} is not valid YAML: ${reason}`);
}
