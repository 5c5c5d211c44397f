/**
 * HCL's native syntax. The tree-sitter grammar ignores line ends, so it refuses valid files, such as one with `1e5` or
 * with a `(key) = value` line in an object, and accepts broken ones.
 */
import { Cursor, IDENTIFIER } from "./cursor.ts";
import { type Expression, readExpression } from "./expression.ts";
import { takeQuoted } from "./template.ts";

export interface Body {
  attributes: Map<string, Expression>;
  blocks: Block[];
}

export interface Block extends Body {
  /** The block's type, then its labels. */
  names: string[];
}

export function parseHcl(text: string): Body {
  const cursor = new Cursor(text);
  const body = readBody(cursor);
  if (!cursor.done) cursor.fail('"}" closes no block');
  return body;
}

function readBody(cursor: Cursor): Body {
  const body: Body = { attributes: new Map(), blocks: [] };
  const isOver = () => cursor.done || cursor.sees(/\}/y);
  for (cursor.takeLineEnds(); !isOver(); ) {
    const [name] = cursor.expect(IDENTIFIER, "an attribute or a block");
    if (!cursor.take(/=/y)) body.blocks.push(readBlock(cursor, name));
    else if (body.attributes.has(name)) cursor.fail(`"${name}" is set twice`);
    else body.attributes.set(name, readExpression(cursor));
    if (!cursor.takeLineEnds() && !isOver()) cursor.fail("expected the end of the line");
  }
  return body;
}

function readBlock(cursor: Cursor, type: string): Block {
  const start = cursor.at;
  const names = [type];
  while (!cursor.take(/\{/y)) {
    names.push(takeQuoted(cursor, readExpression)?.text ?? cursor.expect(IDENTIFIER, '"=" or "{"')[0]);
  }
  const body = cursor.nested("separate", () => readBody(cursor));
  if (!cursor.take(/\}/y)) cursor.fail(`the block "${type}" is not closed`, start);
  return { names, ...body };
}
