import type { Pair, WrittenNode } from "../nodes.ts";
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
export function readFlow(cursor: Cursor, levelsLeft: number): WrittenNode {
  if (!isFlowStart(cursor.char)) return readInline(cursor, true);
  if (levelsLeft === 0) throw UNSUPPORTED;
  const start = cursor.at;
  if (cursor.char === "[") {
    const items = readUntil("]", cursor, readFlow, levelsLeft - 1);
    return { type: "list", isFlow: true, items, start, end: cursor.at };
  }
  const pairs = readUntil("}", cursor, readPair, levelsLeft - 1);
  noteUnusualKeys(cursor, pairs, start);
  return { type: "map", isFlow: true, pairs, start, end: cursor.at };
}

type Read<Item> = (cursor: Cursor, levelsLeft: number) => Item;

function readUntil<Item>(close: string, cursor: Cursor, read: Read<Item>, levelsLeft: number): Item[] {
  const items: Item[] = [];
  cursor.at++;
  for (cursor.take(SEPARATION); cursor.char !== close; cursor.take(SEPARATION)) {
    items.push(read(cursor, levelsLeft));
    cursor.take(SEPARATION);
    if (cursor.char === ",") cursor.at++;
    else if (cursor.char !== close) throw UNSUPPORTED;
  }
  cursor.at++;
  return items;
}

function readPair(cursor: Cursor, levelsLeft: number): Pair {
  const key = readInline(cursor, true);
  cursor.expect(COLON);
  cursor.take(SEPARATION);
  return [key, readFlow(cursor, levelsLeft)];
}
