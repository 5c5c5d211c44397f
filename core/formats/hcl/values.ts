/** Looks inside a parsed HCL file. */
import type { Splice } from "../splice.ts";
import { Cursor } from "./cursor.ts";
import { type Expression, readExpression } from "./expression.ts";
import type { Block, Body } from "./parse.ts";

/** The blocks of the first type, then within them those of the second, and so on. */
export function blocksAt({ blocks }: Body, type: string, ...inner: string[]): Block[] {
  const found = blocks.filter(({ names }) => names[0] === type);
  const [next, ...rest] = inner;
  return next === undefined ? found : found.flatMap((block) => blocksAt(block, next, ...rest));
}

/** The entries of an object that is written out. Empty for any other expression. */
export function entriesOf(text: string, object: Expression): Map<string, Expression> {
  const entries = new Map<string, Expression>();
  if (object.type !== "map" || /^\{\s*for\s/.test(object.text)) return entries;
  const cursor = new Cursor(text);
  cursor.at = object.start + 1;
  for (cursor.takeLineEnds(); !cursor.sees(/\}/y); cursor.takeLineEnds()) {
    const key = readExpression(cursor);
    cursor.expect(/[=:]/y, '"="');
    entries.set(key.text, readExpression(cursor));
    cursor.take(/,/y);
  }
  return entries;
}

/** What stands between a string's quotes, if it has no escape and no `${…}`, so that its offsets are the file's. */
export function plainString(value: Expression | undefined): Splice | undefined {
  if (value?.type !== "string" || value.sequences.length > 0) return undefined;
  const [start, end] = [value.start + 1, value.end - 1];
  return end - start === value.text.length ? { text: value.text, start, end } : undefined;
}
