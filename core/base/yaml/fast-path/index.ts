/**
 * Reads the YAML that people commonly write, many times as fast as the library, and mostly without loading it.
 * It gives up on everything else, mistakes included, so only the full parser ever reports an error.
 */
import type { DeferredNode, Pair, WrittenNode } from "../nodes.ts";
import { Cursor, END, UNSUPPORTED } from "./cursor.ts";
import { isFlowStart, readFlow } from "./flow.ts";
import { noteUnusualKeys } from "./keys.ts";
import { continuePlain, readBlockScalar, readInline, scalarAt } from "./scalars.ts";

const MAX_LEVELS = 40;
/** YAML allows 1,024 characters before a key's colon. */
const MAX_KEY_LENGTH = 1000;

const UNUSUAL = /\r(?!\n)|[\0\uFEFF]/;
const DOCUMENT_START = /---/y;
const DASH = /-(?= |\r?\n|$)/y;
const COLON = / *:(?= |\r?\n|$)/y;
const ANCHOR = /&[\w.-]+(?= |\r?\n)/y;
const NO_MORE_ON_LINE = /#|\r?\n|$/y;

class DeferredBlock implements DeferredNode {
  readonly type = "deferred";
  readonly isMap: boolean;
  readonly start: number;
  readonly end: number;
  readonly #text: string;
  readonly #lineStart: number;

  constructor(text: string, lineStart: number, start: number, end: number, isMap: boolean) {
    this.isMap = isMap;
    this.start = start;
    this.end = end;
    this.#text = text;
    this.#lineStart = lineStart;
  }

  read(): WrittenNode {
    const cursor = Object.assign(new Cursor(this.#text), { at: this.start, lineStart: this.#lineStart });
    return readBlock(cursor, END, MAX_LEVELS);
  }
}

/**
 * Each document's root, or undefined when the text needs the full parser.
 * With `maxDeferred`, each block of up to that many characters is deferred: collecting the garbage around a large tree
 * takes longer than parsing it.
 */
export function parseCommonYaml(text: string, maxDeferred = 0): WrittenNode[] | undefined {
  if (UNUSUAL.test(text)) return undefined;
  try {
    return readDocuments(new Cursor(text, maxDeferred));
  } catch (error) {
    // A regular expression's stack can overflow on a scalar of many megabytes.
    if (error === UNSUPPORTED || error instanceof RangeError) return undefined;
    throw error;
  }
}

function readDocuments(cursor: Cursor): WrittenNode[] {
  const documents: WrittenNode[] = [];
  cursor.nextLine();
  do {
    if (cursor.indent === END) {
      cursor.expect(DOCUMENT_START);
      cursor.skipSpaces();
      if (!cursor.sees(NO_MORE_ON_LINE)) throw UNSUPPORTED;
      documents.push(readValue(cursor, END, "document", MAX_LEVELS));
    } else documents.push(readBlock(cursor, END, MAX_LEVELS));
    if (cursor.indent !== END) throw UNSUPPORTED;
  } while (cursor.at < cursor.text.length);
  return documents;
}

/** A node that may be a block collection. Like every reader below, it leaves the cursor on the next content. */
function readBlock(cursor: Cursor, parentIndent: number, levelsLeft: number): WrittenNode {
  if (levelsLeft === 0) throw UNSUPPORTED;
  const start = cursor.at;
  if (cursor.sees(DASH)) return readCollection(cursor, readList, levelsLeft - 1);
  const mayBeKey = !isFlowStart(cursor.char) && cursor.char !== "|" && cursor.char !== ">";
  const isKey = mayBeKey && readInline(cursor, false) && cursor.sees(COLON);
  cursor.at = start;
  if (isKey) return readCollection(cursor, readMap, levelsLeft - 1);
  // The library lets a comment change how far a scalar on a line of its own reaches.
  const isOnOwnLine = start - cursor.lineStart === cursor.indent;
  if (mayBeKey && (parentIndent === END || (isOnOwnLine && followsComment(cursor)))) throw UNSUPPORTED;
  if (isOnOwnLine && !mayBeKey && !isFlowStart(cursor.char)) throw UNSUPPORTED;
  return readLeaf(cursor, parentIndent, levelsLeft);
}

function readCollection(cursor: Cursor, read: typeof readList, levelsLeft: number): WrittenNode {
  const { text, at: start, lineStart } = cursor;
  const node = read(cursor, start - lineStart, levelsLeft);
  if (cursor.at - start > cursor.maxDeferred || cursor.lastNotable >= start) return node;
  return new DeferredBlock(text, lineStart, start, cursor.valueEnd, node.type === "map");
}

function followsComment({ text, lineStart }: Cursor): boolean {
  const above = text.slice(text.lastIndexOf("\n", lineStart - 2) + 1, lineStart);
  return !/^ *[^\s#]/.test(above);
}

function readList(cursor: Cursor, indent: number, levelsLeft: number): WrittenNode {
  const start = cursor.at;
  const items: WrittenNode[] = [];
  do {
    cursor.at++;
    items.push(readValue(cursor, indent, "list", levelsLeft));
  } while (cursor.indent === indent && cursor.sees(DASH));
  if (cursor.indent > indent) throw UNSUPPORTED;
  return { type: "list", isFlow: false, items, start, end: start };
}

function readMap(cursor: Cursor, indent: number, levelsLeft: number): WrittenNode {
  const start = cursor.at;
  const pairs: Pair[] = [];
  do {
    const key = readInline(cursor, false);
    cursor.expect(COLON);
    const isQuoted = key.type === "scalar" && key.form !== "PLAIN";
    const spansLines = isQuoted && cursor.text.slice(key.start, key.end).includes("\n");
    if (spansLines || cursor.at - key.start > MAX_KEY_LENGTH) throw UNSUPPORTED;
    pairs.push([key, readValue(cursor, indent, "map", levelsLeft)]);
  } while (cursor.indent === indent);
  if (cursor.indent > indent) throw UNSUPPORTED;
  noteUnusualKeys(cursor, pairs, start);
  return { type: "map", isFlow: false, pairs, start, end: start };
}

/** What follows a colon, a dash or `---`. */
function readValue(cursor: Cursor, indent: number, parent: "map" | "list" | "document", levelsLeft: number) {
  cursor.skipSpaces();
  const start = cursor.at;
  const anchor = cursor.char === "&" && cursor.take(ANCHOR) ? cursor.text.slice(start + 1, cursor.at) : undefined;
  cursor.skipSpaces();
  let node: WrittenNode;
  if (cursor.sees(NO_MORE_ON_LINE)) {
    const end = cursor.at;
    cursor.valueEnd = end;
    cursor.nextLine();
    const isList = parent === "map" && cursor.indent === indent && cursor.sees(DASH);
    node = cursor.indent > indent || isList ? readBlock(cursor, indent, levelsLeft) : scalarAt("", "PLAIN", end, end);
  } else
    node = parent === "list" && !anchor ? readBlock(cursor, indent, levelsLeft) : readLeaf(cursor, indent, levelsLeft);
  if (anchor === undefined) return node;
  if (node.type === "alias") throw UNSUPPORTED;
  cursor.lastNotable = Math.max(cursor.lastNotable, start);
  node.anchor = anchor;
  return node;
}

function readLeaf(cursor: Cursor, parentIndent: number, levelsLeft: number): WrittenNode {
  let node: WrittenNode;
  if (cursor.char === "|" || cursor.char === ">") {
    node = readBlockScalar(cursor, parentIndent);
    cursor.valueEnd = node.end;
    cursor.nextLine();
    return node;
  }
  node = isFlowStart(cursor.char) ? readFlow(cursor, levelsLeft) : readInline(cursor, false);
  if (node.type === "scalar" && node.form === "PLAIN") node = continuePlain(cursor, node, parentIndent);
  cursor.valueEnd = node.end;
  cursor.finishLine();
  return node;
}
