import { Pair, type ParsedNode, YAMLMap, YAMLSeq } from "yaml";
import { type Cursor, UNSUPPORTED } from "./cursor.ts";
import { noteUnusualKeys } from "./keys.ts";
import { readInline } from "./scalars.ts";

/** Spaces, comments and line ends, up to a document's marker. */
const SEPARATION = /(?: +(?:#[^\n]*)?|\r?\n(?!---|\.\.\.))*/y;
const COLON = /:(?= |\r?\n)|(?<=["']):/y;

export function isFlowStart(char: string | undefined): boolean {
  return char === "[" || char === "{";
}

/** A `[list]` or a `{map: with values}`, which takes in JSON. */
export function readFlow(cursor: Cursor, levelsLeft: number): ParsedNode {
  if (!isFlowStart(cursor.char)) return readInline(cursor, true);
  if (levelsLeft === 0) throw UNSUPPORTED;
  const start = cursor.at;
  const isMap = cursor.char === "{";
  const close = isMap ? "}" : "]";
  const collection = isMap ? new YAMLMap() : new YAMLSeq();
  const items: unknown[] = collection.items;
  cursor.at++;
  for (cursor.take(SEPARATION); cursor.char !== close; cursor.take(SEPARATION)) {
    items.push(isMap ? readEntry(cursor, levelsLeft - 1) : readFlow(cursor, levelsLeft - 1));
    cursor.take(SEPARATION);
    if (cursor.char === ",") cursor.at++;
    else if (cursor.char !== close) throw UNSUPPORTED;
  }
  cursor.at++;
  if (collection instanceof YAMLMap) noteUnusualKeys(cursor, collection.items, start);
  collection.flow = true;
  collection.range = [start, cursor.at, cursor.at];
  return collection as ParsedNode;
}

function readEntry(cursor: Cursor, levelsLeft: number): Pair {
  const key = readInline(cursor, true);
  cursor.expect(COLON);
  cursor.take(SEPARATION);
  return new Pair(key, readFlow(cursor, levelsLeft));
}
