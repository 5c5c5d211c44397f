/** YAML as Updatecli reads it: a plain tree with aliases and merge keys resolved, and every scalar's own text. */
import type { YAMLError } from "yaml";
import { parseCommonYaml } from "../base/yaml/fast-path/index.ts";
import { composeLeniently, rootOf } from "../base/yaml/full-parser.ts";
import type { MapNode, WrittenNode } from "../base/yaml/nodes.ts";
import { parseInteger, parseReal } from "./go/numbers.ts";
import { MAX_DEPTH, MAX_TEXT } from "./limits.ts";
import { TemplateError } from "./syntax/tree.ts";
import { type Value, WrittenFloat, YamlDict } from "./values.ts";

const MAX_NODES = 500_000;
const MAX_CHARACTERS = 4 * MAX_TEXT;

/** `at` is an offset into the parsed text. */
export interface Scalar {
  type: "scalar";
  text: string;
  /** Unquoted, so its text decides its type. */
  plain: boolean;
  at: number;
}

export interface Entry {
  key: string;
  /** The key is unquoted, so it may be a number or a boolean. */
  plain?: boolean;
  node: YamlNode;
  at: number;
}

export type YamlNode =
  Scalar | { type: "list"; items: YamlNode[]; at: number } | { type: "map"; entries: Entry[]; at: number };

interface Extent {
  nodes: number;
  characters: number;
}

/** Throws a `TemplateError` at the first mistake. */
export function parseYaml(text: string, warn: (message: string, at: number) => void = () => {}): YamlNode[] {
  const extent: Extent = { nodes: 0, characters: 0 };
  const builder = new TreeBuilder(extent);
  return parseDocuments(text, warn).map((document) => builder.buildDocument(document));
}

/** Text copied from a web page has them, and they cannot be seen. */
const NO_BREAK_SPACE = /(^ *|:|^ *-)\u00A0/m;

const isBadEscape = ({ code }: YAMLError) => code === "BAD_DQ_ESCAPE";

const tooDeep = (at: number) => new TemplateError(`the nesting is over the limit of ${MAX_DEPTH} levels`, at);

/** The contents of each document. A text of nothing but comments has none. */
function parseDocuments(text: string, warn: (message: string, at: number) => void): (WrittenNode | null)[] {
  const common = parseCommonYaml(text);
  if (common) return common;
  const { documents, error } = composeLeniently(text, { maxDepth: MAX_DEPTH, tooDeep, tolerates: isBadEscape });
  if (error) throw explain(error, text);
  for (const { pos } of documents.flatMap(({ errors }) => errors.filter(isBadEscape))) {
    warn("a backslash in double quotes starts no YAML escape, and is kept; use single quotes", pos[0]);
  }
  return documents.flatMap((document) => {
    const root = rootOf(document);
    const isEmpty = !root || (root.type === "scalar" && !root.text);
    return isEmpty && !document.directives.docStart ? [] : [root];
  });
}

function explain({ message, pos: [start, end] }: YAMLError, text: string): TemplateError {
  const space = text.slice(0, end + 2).search(NO_BREAK_SPACE);
  if (space !== -1) return new TemplateError("invalid YAML: a no-break space stands where a plain one belongs", space);
  // After a colon, the library quotes the text, which may be a secret.
  return new TemplateError(`invalid YAML: ${message.replace(/: .*/s, "")}`, start);
}

class TreeBuilder {
  readonly #anchors = new Map<string, Extent & { node: YamlNode; height: number; document: number }>();
  /** As if every alias were written out. */
  readonly #extent: Extent;
  #deepest = 0;
  #document = 0;

  constructor(extent: Extent) {
    this.#extent = extent;
  }

  /** As in Go's parser, the anchors of earlier documents still hold. */
  buildDocument(source: WrittenNode | null): YamlNode {
    this.#document++;
    return this.build(source, 0, 0);
  }

  build(source: WrittenNode | null, near: number, depth: number): YamlNode {
    if (!source) return { type: "scalar", text: "", plain: true, at: near };
    if (source.type === "deferred") return this.build(source.read(), near, depth);
    const at = source.start;
    if (source.type === "alias") {
      const anchored = this.#anchors.get(source.name);
      if (!anchored) throw new TemplateError("invalid YAML: the alias names no anchor that is complete before it", at);
      this.#count(anchored, depth + anchored.height, at);
      // Each document's placeholders are later rewritten in place, so documents share no node.
      return anchored.document === this.#document ? anchored.node : structuredClone(anchored.node);
    }

    const before = { ...this.#extent, deepest: this.#deepest };
    const text = source.type === "scalar" ? source.text : "";
    this.#deepest = 0;
    this.#count({ nodes: 1, characters: text.length }, depth, at);
    let node: YamlNode;
    if (source.type === "map") node = { type: "map", entries: this.#entries(source, at, depth + 1), at };
    else if (source.type === "list")
      node = { type: "list", items: source.items.map((one) => this.build(one, at, depth + 1)), at };
    else node = { type: "scalar", text, plain: source.form === "PLAIN" && !source.tag?.endsWith(":str"), at };
    if (source.anchor) {
      const [nodes, characters] = [this.#extent.nodes - before.nodes, this.#extent.characters - before.characters];
      this.#anchors.set(source.anchor, {
        node,
        nodes,
        characters,
        height: this.#deepest - depth,
        document: this.#document,
      });
    }
    this.#deepest = Math.max(this.#deepest, before.deepest);
    return node;
  }

  #count({ nodes, characters }: Extent, depth: number, at: number): void {
    this.#extent.nodes += nodes;
    this.#extent.characters += characters;
    this.#deepest = Math.max(this.#deepest, depth);
    if (depth > MAX_DEPTH) throw tooDeep(at);
    if (this.#extent.nodes <= MAX_NODES && this.#extent.characters <= MAX_CHARACTERS) return;
    const limit = `${MAX_NODES} values or ${MAX_CHARACTERS / 2 ** 20} MiB`;
    throw new TemplateError(`with its aliases written out, the YAML is over the limit of ${limit}`, at);
  }

  #entries({ pairs }: MapNode, near: number, depth: number): Entry[] {
    const own = new Map<string, Entry>();
    const merged: Entry[] = [];
    for (const pair of pairs) {
      const key = this.build(pair[0], near, depth);
      if (key.type !== "scalar")
        throw new TemplateError("invalid YAML: a key must be text; quote a value that starts with {{", key.at);
      const node = this.build(pair[1], key.at, depth);
      if (own.has(key.text)) throw new TemplateError(`invalid YAML: the key "${key.text}" appears twice`, key.at);
      if (key.text !== "<<" || !key.plain) own.set(key.text, { key: key.text, plain: key.plain, node, at: key.at });
      else {
        for (const base of node.type === "list" ? node.items : [node]) {
          if (base.type !== "map") throw new TemplateError("invalid YAML: << takes a map or a list of maps", key.at);
          for (const entry of base.entries) merged.push(entry);
        }
      }
    }
    for (const entry of merged) if (!own.has(entry.key)) own.set(entry.key, entry);
    return [...own.values()];
  }
}

export function scalarValue({
  text,
  plain,
}: Pick<Scalar, "text" | "plain">): string | bigint | number | boolean | null {
  if (!plain) return text;
  if (/^(|~|null|Null|NULL)$/.test(text)) return null;
  if (/^(true|True|TRUE|false|False|FALSE)$/.test(text)) return /^t/i.test(text);
  return /^[-+.\d]/.test(text) ? (parseInteger(text) ?? parseReal(text) ?? text) : text;
}

export function isNull(node: YamlNode | undefined): boolean {
  return !node || (node.type === "scalar" && node.text.length <= 4 && scalarValue(node) === null);
}

export function toValue(node: YamlNode): Value {
  if (node.type === "list") return node.items.map(toValue);
  if (node.type === "scalar") return typedScalar(node);
  const dict = new YamlDict();
  for (const { key, plain = false, node: item } of node.entries) {
    const typed = typedScalar({ text: key, plain }) ?? key;
    dict.set(key, toValue(item));
    if (typeof typed !== "string") dict.typedKeys.set(key, typed);
  }
  return dict;
}

function typedScalar(node: Pick<Scalar, "text" | "plain">): Value {
  const value = scalarValue(node);
  return typeof value === "number" && /^\d+\.\d*0$/.test(node.text) ? new WrittenFloat(node.text) : value;
}
