import { type Cursor, IDENTIFIER } from "./cursor.ts";

export interface Template {
  /** With escapes resolved, and with each `${…}` and `%{…}` as it is written. */
  text: string;
  /** Those `${…}` and `%{…}`. */
  sequences: string[];
}

/** Reads one expression at the cursor. */
type ReadExpression = (cursor: Cursor) => unknown;

const SEQUENCE_START = /([$%])\{~?/y;
const ESCAPED_START = /\$\$\{|%%\{/y;
const ESCAPE = /\\(?:([nrt"\\])|u([\da-fA-F]{4})|U([\da-fA-F]{8}))/y;
const CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
const LOOP = /for\b(?!-)/y;

/** Reads `for k, v in list`, if it is next. */
export function takeLoop(cursor: Cursor, readExpression: ReadExpression): boolean {
  if (!cursor.take(LOOP)) return false;
  cursor.expect(IDENTIFIER, 'a name after "for"');
  if (cursor.take(/,/y)) cursor.expect(IDENTIFIER, "a name");
  cursor.expect(/in\b/y, '"in"');
  readExpression(cursor);
  return true;
}

/** Reads a `${…}` or `%{…}` at the cursor. `open` holds the directives that still wait for their end. */
function takeSequence(cursor: Cursor, open: string[], readExpression: ReadExpression): string | undefined {
  const start = cursor.at;
  const sign = cursor.take(SEQUENCE_START, start)?.[1];
  if (!sign) return undefined;
  cursor.nested("joined", () => {
    if (sign === "$") readExpression(cursor);
    else if (takeLoop(cursor, readExpression)) open.push("for");
    else if (cursor.take(/if\b/y)) {
      readExpression(cursor);
      open.push("if");
    } else {
      const [word, ended = "if"] = cursor.expect(/else\b|end(if|for)\b/y, "if, else, endif, for or endfor");
      if (open.at(-1) !== ended) cursor.fail(`"${word}" has no "${ended}" before it`);
      if (word !== "else") open.pop();
    }
    cursor.expect(/~?\}/y, '"}"');
  });
  return cursor.text.slice(start, cursor.at);
}

function takeEscape(cursor: Cursor): string | undefined {
  if (cursor.text[cursor.at] !== "\\") return undefined;
  const [, letter, short, long] = cursor.take(ESCAPE, cursor.at) ?? cursor.fail("unknown escape", cursor.at);
  if (letter) return CONTROLS[letter] ?? letter;
  const code = Number.parseInt(short ?? long ?? "", 16);
  const isCharacter = code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
  return isCharacter ? String.fromCodePoint(code) : cursor.fail("an escape names no character", cursor.at);
}

function takeEscapedStart(cursor: Cursor): string | undefined {
  return cursor.take(ESCAPED_START, cursor.at)?.[0].slice(1);
}

export function takeQuoted(cursor: Cursor, readExpression: ReadExpression): Template | undefined {
  if (!cursor.take(/"/y)) return undefined;
  const template: Template = { text: "", sequences: [] };
  const open: string[] = [];
  while (!cursor.take(/"/y, cursor.at)) {
    const sequence = takeSequence(cursor, open, readExpression);
    if (sequence) template.sequences.push(sequence);
    template.text +=
      sequence ??
      takeEscapedStart(cursor) ??
      takeEscape(cursor) ??
      cursor.take(/[^"\\$%\r\n]+|[$%]/y, cursor.at)?.[0] ??
      cursor.fail("a string is not closed", cursor.at);
  }
  if (open.length > 0) cursor.fail(`expected "end${open.at(-1)}"`, cursor.at);
  return template;
}

/** Stops before the line end that follows the closing word. */
export function takeHeredoc(cursor: Cursor, readExpression: ReadExpression): boolean {
  const opening = cursor.take(/<<-?([\p{ID_Start}_][\p{ID_Continue}-]*)\r?\n/uy);
  if (!opening) return false;
  const closing = new RegExp(String.raw`(?<=\n)[ \t]*${opening[1]}(?=[ \t]*(?:\r?\n|$))`, "y");
  const open: string[] = [];
  while (!cursor.take(closing, cursor.at)) {
    if (takeSequence(cursor, open, readExpression) || takeEscapedStart(cursor)) continue;
    if (!cursor.take(/[^$%\n]+|./sy, cursor.at)) cursor.fail(`<<${opening[1]} is not closed`, opening.index);
  }
  if (open.length > 0) cursor.fail(`expected "end${open.at(-1)}"`, cursor.at);
  return true;
}
