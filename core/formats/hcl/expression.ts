/** Checks an expression and finds where it ends. Nothing is evaluated, so operators need no precedence. */
import type { Range } from "../splice.ts";
import { type Cursor, IDENTIFIER } from "./cursor.ts";
import { type Template, takeHeredoc, takeLoop, takeQuoted } from "./template.ts";

/** `text` is a quoted string's content, and any other expression as it is written. */
export interface Expression extends Range, Template {
  type: "string" | "number" | "boolean" | "list" | "map" | "other";
}

const NUMBER = /\d+(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const OPERATOR = /[=!<>]=|&&|\|\||[-+*/%<>]/y;
const COMMA = /,/y;

export function readExpression(cursor: Cursor): Expression {
  const start = cursor.next;
  const first = readOperand(cursor);
  const firstEnd = cursor.at;
  for (;;) {
    if (cursor.take(/\?/y)) {
      cursor.nested("same", () => readExpression(cursor));
      cursor.expect(/:/y, '":"');
    } else if (!cursor.take(OPERATOR)) break;
    readOperand(cursor);
  }
  const end = cursor.at;
  const whole = end === firstEnd ? first : "other";
  if (typeof whole !== "string") return { type: "string", ...whole, start, end };
  return { type: whole, text: cursor.text.slice(start, end), sequences: [], start, end };
}

function readOperand(cursor: Cursor): Template | Expression["type"] {
  let signs = "";
  for (let sign = cursor.take(/[-!]/y); sign; sign = cursor.take(/[-!]/y)) signs += sign[0];
  const term = readTerm(cursor);
  const termEnd = cursor.at;
  for (;;) {
    if (cursor.take(/\.(?!\.\.)/y)) {
      if (!cursor.take(/\d+|\*/y)) cursor.expect(IDENTIFIER, 'a name after "."');
    } else if (cursor.take(/\[/y)) {
      enclosed(cursor, "]", () => cursor.take(/\*/y) ?? readExpression(cursor));
    } else break;
  }
  return cursor.at === termEnd && (signs === "" || (signs === "-" && term === "number")) ? term : "other";
}

function readTerm(cursor: Cursor): Template | Expression["type"] {
  const quoted = takeQuoted(cursor, readExpression);
  if (quoted) return quoted;
  if (cursor.take(NUMBER)) return "number";
  if (takeHeredoc(cursor, readExpression)) return "other";
  if (cursor.take(/\[/y)) {
    enclosed(cursor, "]", () => takeComprehension(cursor, false) || readItems(cursor, /\]/y));
    return "list";
  }
  if (cursor.take(/\{/y)) {
    enclosed(cursor, "}", () => takeComprehension(cursor, true) || cursor.nested("separate", () => readPairs(cursor)));
    return "map";
  }
  if (cursor.take(/\(/y)) {
    enclosed(cursor, ")", () => readExpression(cursor));
    return "other";
  }
  const [name] = cursor.expect(IDENTIFIER, "a value");
  while (cursor.take(/::/y)) cursor.expect(IDENTIFIER, 'a name after "::"');
  if (!cursor.take(/\(/y)) return name === "true" || name === "false" ? "boolean" : "other";
  enclosed(cursor, ")", () => {
    readItems(cursor, /\)/y);
    cursor.take(/\.\.\./y);
  });
  return "other";
}

const CLOSERS = { ")": /\)/y, "]": /\]/y, "}": /\}/y };

function enclosed(cursor: Cursor, closer: keyof typeof CLOSERS, read: () => unknown): void {
  cursor.nested("joined", () => {
    read();
    cursor.expect(CLOSERS[closer], `"${closer}"`);
  });
}

function readItems(cursor: Cursor, closer: RegExp): void {
  while (!cursor.sees(closer)) {
    readExpression(cursor);
    if (!cursor.take(COMMA)) return;
  }
}

function readPairs(cursor: Cursor): void {
  for (cursor.takeLineEnds(); !cursor.sees(CLOSERS["}"]); cursor.takeLineEnds()) {
    readExpression(cursor);
    cursor.expect(/[=:]/y, '"=" or ":"');
    readExpression(cursor);
    if (!cursor.take(COMMA) && !cursor.takeLineEnds()) return;
  }
}

function takeComprehension(cursor: Cursor, makesMap: boolean): boolean {
  if (!takeLoop(cursor, readExpression)) return false;
  cursor.expect(/:/y, '":"');
  readExpression(cursor);
  if (makesMap) {
    cursor.expect(/=>/y, '"=>"');
    readExpression(cursor);
    cursor.take(/\.\.\./y);
  }
  if (cursor.take(/if\b/y)) readExpression(cursor);
  return true;
}
