/** Reading YAML for crawlers: values with their places, through aliases and merges. */
import type { Node } from "../formats/tree/node.ts";
import type { SourceFile } from "./crawler.ts";
import { type Located, MAX_VALUE_LENGTH } from "./located.ts";

export type { Node };

export const isYaml = (path: string) => path.endsWith(".yaml") || path.endsWith(".yml");

const parsed = new WeakMap<SourceFile, Promise<Node[]>>();

/**
 * The file's documents, parsed once for all crawlers. Go templates are blanked out, at the same length, so that a
 * chart's template gives what it holds literally; one that is still not YAML gives nothing.
 */
export function documentsOf(file: SourceFile): Promise<Node[]> {
  const documents = parsed.get(file) ?? parse(file.text);
  parsed.set(file, documents);
  return documents;
}

async function parse(text: string): Promise<Node[]> {
  const { parseYaml } = await import("../formats/yaml/parse.ts");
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

/** Each map or list at or below `root`, once, with the key that leads to it. */
export function* collectionsIn(root: Node | undefined): Generator<[key: string, node: Node]> {
  const seen = new Set<unknown>();
  const stack: (readonly [string, Node])[] = root ? [["", root]] : [];
  for (let top = stack.pop(); top; top = stack.pop()) {
    const [key, node] = top;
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
  const isLiteral = written === value && !value.includes("\n");
  return isLiteral ? { text: value, offset, plain: offset === start } : { text: value, offset: start, escaped: true };
}
