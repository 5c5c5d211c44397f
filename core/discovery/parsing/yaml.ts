/** Reading YAML for crawlers: values with their places, through aliases and merges. */
import { endOfLine } from "../../formats/splice.ts";
import type { Node } from "../../formats/tree/node.ts";
import type { SourceFile } from "../crawler.ts";
import { type Located, MAX_VALUE_LENGTH } from "./located.ts";

export type { Node };

export const isYaml = (path: string) => path.endsWith(".yaml") || path.endsWith(".yml");

const parsed = new WeakMap<SourceFile, Promise<Node[]>>();
/** The documents that a block string holds, with the file's offsets. */
const embedded = new WeakMap<Node, Node[]>();

const MAX_EMBEDDING_DEPTH = 3;
const IMAGE_LINE = /^[ \t-]*\w*image:/im;

/**
 * The file's documents, parsed once for all crawlers. Go templates are blanked out, at the same length, so that a
 * chart's template gives what it holds literally; one that is still not YAML gives nothing.
 */
export function documentsOf(file: SourceFile): Promise<Node[]> {
  const documents = parsed.get(file) ?? parseWithBlocks(file.text);
  parsed.set(file, documents);
  return documents;
}

/** Also parses the `|` strings that name an image: patches, Helm values and pod templates are often written so. */
async function parseWithBlocks(text: string, depth = 0): Promise<Node[]> {
  const documents = await parse(text);
  if (depth === MAX_EMBEDDING_DEPTH || !text.includes("|") || !IMAGE_LINE.test(text)) return documents;
  for (const block of documents.flatMap((root) => [...blocksIn(text, root)])) {
    const inner: Node[] = [];
    let offset = endOfLine(text, block.start);
    // Indented, `---` no longer separates documents for the parser.
    for (const part of text.slice(offset, block.end).split(/(?<=\n *---)(?=\s)/)) {
      const found = await parseWithBlocks(part.replace(/\n *---$/, ""), depth + 1).catch(() => []);
      for (const root of found) shift(root, offset);
      inner.push(...found.filter(({ children }) => children.length > 0));
      offset += part.length;
    }
    if (inner.length > 0) embedded.set(block, inner);
  }
  return documents;
}

/** The `|` strings with an `image:` line that have not been read as YAML. */
export function* blocksIn(text: string, root: Node | undefined): Generator<Node> {
  for (const [, { children }] of collectionsIn(root)) {
    for (const [, node] of children) {
      const isBlock = node.type === "string" && !node.borrowed && text[node.start] === "|";
      if (isBlock && !embedded.has(node) && IMAGE_LINE.test(node.text)) yield node;
    }
  }
}

function shift(root: Node, distance: number): void {
  const nodes = new Set([root]);
  for (const node of nodes) {
    node.start += distance;
    node.end += distance;
    if (node.origin !== undefined) node.origin += distance;
    for (const below of [...itemsAt(node), ...embeddedIn(node)]) nodes.add(below);
  }
}

const embeddedIn = (node: Node): Node[] => embedded.get(node) ?? [];

async function parse(text: string): Promise<Node[]> {
  const { parseYaml } = await import("../../formats/yaml/parse.ts");
  if (!/(?<!\$)\{\{/.test(text)) return parseYaml(text).documents;
  for (const attempt of [withoutTemplates(text), text]) {
    try {
      return parseYaml(attempt).documents;
    } catch {}
  }
  return [];
}

/** An action on a line of its own becomes spaces. One inside a value becomes dollar signs, which mark a variable. */
function withoutTemplates(text: string): string {
  return text
    .replace(/\{\{(?:[^{}]|\{(?!\{)|\}(?!\})){0,2000}\}\}/g, (action) => action.replace(/[^\r\n]/g, "\0"))
    .replace(/^[ \t]*\0[\0 \t]*$/gm, (line) => " ".repeat(line.length))
    .replaceAll("\0", "$");
}

/** Follows keys of maps. */
export function at(node: Node | undefined, ...keys: string[]): Node | undefined {
  return keys.reduce((from, key) => from?.children.find(([name]) => name === key)?.[1], node);
}

/** A scalar's text; empty for anything else. */
export function textAt(node: Node | undefined, ...keys: string[]): string {
  const found = at(node, ...keys);
  return found && found.type !== "null" ? found.text : "";
}

/** The items of a list, or the values of a map. */
export function itemsAt(node: Node | undefined, ...keys: string[]): Node[] {
  return at(node, ...keys)?.children.map(([, item]) => item) ?? [];
}

/** Each map or list at or below `root`, also inside block strings, once, with the key that leads to it. */
export function* collectionsIn(root: Node | undefined): Generator<[key: string, node: Node]> {
  const seen = new Set<unknown>();
  const stack: (readonly [string, Node])[] = root ? [["", root]] : [];
  for (let top = stack.pop(); top; top = stack.pop()) {
    const [key, node] = top;
    for (const document of embeddedIn(node)) stack.push([key, document]);
    // Aliases share their children, and following each would take exponential time.
    if (node.children.length === 0 || seen.has(node.children)) continue;
    seen.add(node.children);
    yield [key, node];
    for (const child of node.children) stack.push(child);
  }
}

/** A scalar that is not empty, with the place where its characters are written: for an alias, at its anchor. */
export function locatedAt({ text }: SourceFile, from: Node | undefined, ...keys: string[]): Located | undefined {
  const node = at(from, ...keys);
  if (!node || node.type === "null" || node.text.length > MAX_VALUE_LENGTH || node.text.trim() === "") return undefined;
  const start = node.origin ?? node.start;
  const value = node.text.trim();
  const opening = /["']|[|>][-+\d]*[^\n]*\n\s*|/y;
  opening.lastIndex = start;
  const offset = start + (opening.exec(text)?.[0].length ?? 0);
  const written = text.slice(offset, offset + value.length);
  // Blanked templates are shown as they are written.
  if (value.includes("$") && written.includes("{{")) return { text: written, offset };
  if (written !== value || value.includes("\n")) return { text: value, offset: start, escaped: true };
  const anchored = /&\S+\s+(!\S*\s+)?$/.test(text.slice(Math.max(start - 100, 0), start));
  return { text: value, offset, plain: offset === start, anchored };
}
