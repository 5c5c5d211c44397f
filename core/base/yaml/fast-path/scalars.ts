/** Finds where a scalar ends. The library resolves escapes and folds lines, so both parsers give the same text. */
import { CST } from "yaml";
import type { AliasNode, ScalarNode } from "../nodes.ts";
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
/** With no escape and on one line. */
const QUOTED_AS_IS = /'[^'\n]*'(?!')|"[^"\\\n]*"/y;
const ALIAS = /\*[\w.-]+(?![^\s,\]}])/y;
const BLOCK_HEADER = /[|>][+-]?/y;
const REST_OF_HEADER = /(?: +#[^\n]*| *\r?)\n/y;
const EMPTY_LINE = / *\r?\n/y;

export function scalarAt(text: string, form: ScalarNode["form"], start: number, end: number): ScalarNode {
  return { type: "scalar", form, text, start, end };
}

type Token = CST.FlowScalar | CST.BlockScalar;

function textOf(token: Token): string {
  const scalar = CST.resolveAsScalar(token, true, () => {
    throw UNSUPPORTED;
  });
  if (!scalar) throw UNSUPPORTED;
  return scalar.value;
}

/** A scalar that is known to be valid. Its lines are folded only if its text is wanted, as few in a large file are. */
class LongScalar implements ScalarNode {
  readonly type = "scalar";
  readonly form: ScalarNode["form"];
  readonly start: number;
  readonly end: number;
  readonly #token: Token;
  #text: string | undefined;

  constructor(token: Token, form: ScalarNode["form"], end: number) {
    this.form = form;
    this.start = token.offset;
    this.end = end;
    this.#token = token;
  }

  get text(): string {
    this.#text ??= textOf(this.#token);
    return this.#text;
  }
}

/** An alias, a quoted scalar, or as much of a plain one as is on this line. */
export function readInline(cursor: Cursor, inFlow: boolean): ScalarNode | AliasNode {
  const { text, at: start } = cursor;
  const char = text[start];
  if (char === '"' || char === "'") return readQuoted(cursor);
  cursor.expect(char === "*" ? ALIAS : inFlow ? PLAIN_IN_FLOW : PLAIN);
  if (char !== "*") return scalarAt(text.slice(start, cursor.at), "PLAIN", start, cursor.at);
  cursor.lastNotable = start;
  return { type: "alias", name: text.slice(start + 1, cursor.at), start, end: cursor.at };
}

function readQuoted(cursor: Cursor): ScalarNode {
  const { text, at: offset } = cursor;
  const isDouble = text[offset] === '"';
  const form = isDouble ? "QUOTE_DOUBLE" : "QUOTE_SINGLE";
  if (cursor.take(QUOTED_AS_IS)) return scalarAt(text.slice(offset + 1, cursor.at - 1), form, offset, cursor.at);
  cursor.expect(QUOTED);
  const source = text.slice(offset, cursor.at);
  if (/\n(?:---|\.\.\.)/.test(source)) throw UNSUPPORTED;
  if (!isDouble) return new LongScalar({ type: "single-quoted-scalar", offset, indent: 0, source }, form, cursor.at);
  // An escape may be wrong, which only resolving it shows.
  return scalarAt(textOf({ type: "double-quoted-scalar", offset, indent: 0, source }), form, offset, cursor.at);
}

/** Adds the lines that continue a plain scalar: those indented further than its collection. */
export function continuePlain(cursor: Cursor, scalar: ScalarNode, parentIndent: number): ScalarNode {
  for (;;) {
    const line = cursor.endOf(LINE_BREAKS);
    const content = line === -1 ? -1 : cursor.endOf(INDENTATION, line);
    if (content - line <= parentIndent || line === -1 || cursor.text[content] === "#") break;
    const end = cursor.endOf(MORE_WORDS, content);
    if (end === content) break;
    cursor.at = end;
  }
  const { start: offset, end } = scalar;
  if (cursor.at === end) return scalar;
  const source = cursor.text.slice(offset, cursor.at);
  return new LongScalar({ type: "scalar", offset, indent: 0, source }, "PLAIN", cursor.at);
}

/** A `|` or `>` scalar that has content and no indentation indicator. Leaves the cursor at the start of a line. */
export function readBlockScalar(cursor: Cursor, parentIndent: number): ScalarNode {
  const { text, at: offset } = cursor;
  cursor.expect(BLOCK_HEADER);
  const header = text.slice(offset, cursor.at);
  cursor.expect(REST_OF_HEADER);
  const start = cursor.at;
  while (cursor.take(EMPTY_LINE));
  const indent = cursor.endOf(INDENTATION) - cursor.at;
  if (indent <= parentIndent) throw UNSUPPORTED;
  // An empty line before the first may not be indented further than that.
  if (cursor.at > start && text.slice(start, cursor.at).includes(" ".repeat(indent + 1))) throw UNSUPPORTED;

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
  const token = { type: "block-scalar" as const, offset, indent: parentIndent, props, source: text.slice(start, end) };
  return new LongScalar(token, header[0] === "|" ? "BLOCK_LITERAL" : "BLOCK_FOLDED", end);
}
