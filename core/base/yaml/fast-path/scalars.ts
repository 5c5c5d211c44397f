/** Finds where a scalar ends. The library resolves escapes and folds lines, so both parsers give the same text. */
import { Alias, CST, type ParsedNode, Scalar } from "yaml";
import { type Cursor, UNSUPPORTED } from "./cursor.ts";

const FIRST = String.raw`(?:[^\s?:,[\]{}#&*!|>'"%@\`-]|[?:-](?=[^\s,[\]{}]))`;
const WORDS = String.raw`(?:[^\s:]+|:(?=\S)| +(?=[^\s:#]|:\S))*`;
const WORDS_IN_FLOW = String.raw`(?:[^\s:,[\]{}]+|:(?=[^\s,[\]{}])| +(?=[^\s:#,[\]{}]))*`;

const PLAIN = new RegExp(FIRST + WORDS, "y");
const PLAIN_IN_FLOW = new RegExp(FIRST + WORDS_IN_FLOW, "y");
const MORE_WORDS = new RegExp(WORDS, "y");
const LINE_BREAKS = /(?: *\r?\n)+/y;
const INDENTATION = / */y;
const QUOTED = /'[^']*(?:''[^']*)*'|"[^"\\]*(?:\\.[^"\\]*)*"/sy;
const ALIAS = /\*[\w.-]+(?![^\s,\]}])/y;
const BLOCK_HEADER = /[|>][+-]?/y;
const REST_OF_HEADER = /(?: +#[^\n]*| *\r?)\n/y;
const EMPTY_LINE = / *\r?\n/y;

export function scalarAt(source: string, type: Scalar.Type, start: number, end: number): Scalar.Parsed {
  const scalar = new Scalar(source) as Scalar.Parsed;
  scalar.source = source;
  scalar.type = type;
  scalar.range = [start, end, end];
  return scalar;
}

function resolved(token: CST.FlowScalar | CST.BlockScalar, end: number): Scalar.Parsed {
  const scalar = CST.resolveAsScalar(token, true, () => {
    throw UNSUPPORTED;
  });
  if (!scalar?.type) throw UNSUPPORTED;
  return scalarAt(scalar.value, scalar.type, token.offset, end);
}

/** An alias, a quoted scalar, or as much of a plain one as is on this line. */
export function readInline(cursor: Cursor, inFlow: boolean): ParsedNode {
  const { text, at: start, char } = cursor;
  if (char === '"' || char === "'") return readQuoted(cursor);
  cursor.expect(char === "*" ? ALIAS : inFlow ? PLAIN_IN_FLOW : PLAIN);
  if (char !== "*") return scalarAt(text.slice(start, cursor.at), "PLAIN", start, cursor.at);
  cursor.lastNotable = start;
  const alias = new Alias(text.slice(start + 1, cursor.at)) as Alias.Parsed;
  alias.range = [start, cursor.at, cursor.at];
  return alias;
}

function readQuoted(cursor: Cursor): Scalar.Parsed {
  const { text, at: offset } = cursor;
  cursor.expect(QUOTED);
  const source = text.slice(offset, cursor.at);
  if (/\n(?:---|\.\.\.)/.test(source)) throw UNSUPPORTED;
  const type = source[0] === '"' ? "double-quoted-scalar" : "single-quoted-scalar";
  return resolved({ type, offset, indent: 0, source }, cursor.at);
}

/** Adds the lines that continue a plain scalar: those indented further than its collection. */
export function continuePlain(cursor: Cursor, scalar: Scalar.Parsed, parentIndent: number): Scalar.Parsed {
  for (;;) {
    const line = cursor.endOf(LINE_BREAKS);
    const content = line === -1 ? -1 : cursor.endOf(INDENTATION, line);
    if (content - line <= parentIndent || line === -1 || cursor.text[content] === "#") break;
    const end = cursor.endOf(MORE_WORDS, content);
    if (end === content) break;
    cursor.at = end;
  }
  const [offset, end] = scalar.range;
  if (cursor.at === end) return scalar;
  return resolved({ type: "scalar", offset, indent: 0, source: cursor.text.slice(offset, cursor.at) }, cursor.at);
}

/** A `|` or `>` scalar that has content and no indentation indicator. Leaves the cursor at the start of a line. */
export function readBlockScalar(cursor: Cursor, parentIndent: number): Scalar.Parsed {
  const { text, at: offset } = cursor;
  cursor.expect(BLOCK_HEADER);
  const header = text.slice(offset, cursor.at);
  cursor.expect(REST_OF_HEADER);
  const start = cursor.at;
  while (cursor.take(EMPTY_LINE));
  const indent = cursor.endOf(INDENTATION) - cursor.at;
  if (indent <= parentIndent) throw UNSUPPORTED;

  let end = start;
  while (cursor.at < text.length) {
    const spaces = cursor.endOf(INDENTATION) - cursor.at;
    const isEmpty = spaces <= indent && cursor.sees(EMPTY_LINE);
    if (spaces < indent && !isEmpty) break;
    // The library has rules of its own for a last line without a line end.
    cursor.at = text.indexOf("\n", cursor.at) + 1;
    if (cursor.at === 0) throw UNSUPPORTED;
    if (!isEmpty || header.endsWith("+")) end = cursor.at;
  }
  const props = [{ type: "block-scalar-header" as const, offset, indent: parentIndent, source: header }];
  return resolved({ type: "block-scalar", offset, indent: parentIndent, props, source: text.slice(start, end) }, end);
}
