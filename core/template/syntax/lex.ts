import { TemplateError } from "./tree.ts";

const TYPES = ["string", "character", "number", "field", "variable", "word", "mark"] as const;

export interface Token {
  type: (typeof TYPES)[number] | "text" | "open" | "close" | "end";
  text: string;
  at: number;
  /** Whether white space comes before it: `$a.b` is one operand, and `$a .b` two. */
  spaced: boolean;
}

/** One group for each of `TYPES`. Anything beyond ASCII counts as a letter, which spares loading Unicode's tables. */
const TOKEN =
  /("(?:[^"\\\n]|\\.)*"|`[^`]*`)|('(?:[^'\\\n]|\\.)*')|([+-]?\.?\d(?:[eEpP][+-]|[\w.])*)|(\.[\w\xAA-\uFFFF]+)|(\$[\w\xAA-\uFFFF]*)|([\w\xAA-\uFFFF]+)|(:=|[=|(),.])/y;
const isSpace = (character: string | undefined) => character !== undefined && " \t\r\n".includes(character);

export function* lex(source: string): Generator<Token, Token> {
  let at = 0;
  const skipSpace = () => {
    const start = at;
    while (isSpace(source[at])) at++;
    return at > start;
  };
  /** Passes `}}` or ` -}}`, if that is what comes next. */
  const passClose = () => {
    const trims = isSpace(source[at - 1]) && source.startsWith("-}}", at);
    if (!trims && !source.startsWith("}}", at)) return false;
    at += trims ? 3 : 2;
    if (trims) skipSpace();
    return true;
  };

  while (at < source.length) {
    const open = source.indexOf("{{", at);
    const trims = open !== -1 && source[open + 2] === "-" && isSpace(source[open + 3]);
    let end = open === -1 ? source.length : open;
    while (trims && end > at && isSpace(source[end - 1])) end--;
    if (end > at) yield { type: "text", text: source.slice(at, end), at, spaced: false };
    if (open === -1) break;

    at = open + (trims ? 4 : 2);
    if (source.startsWith("/*", at)) {
      const close = source.indexOf("*/", at + 2);
      at = close + (isSpace(source[close + 2]) && source[close + 3] === "-" ? 3 : 2);
      if (close === -1 || !passClose()) throw new TemplateError("a comment must end with */}}", open);
      continue;
    }
    yield { type: "open", text: "{{", at: open, spaced: false };
    for (let spaced = skipSpace(); !passClose(); spaced = skipSpace()) {
      TOKEN.lastIndex = at;
      const match = TOKEN.exec(source);
      const type = match && TYPES.find((_, group) => match[group + 1] !== undefined);
      if (!type) throw new TemplateError(obstacle(source[at]), at < source.length ? at : open);
      yield { type, text: match[0], at, spaced };
      at += match[0].length;
    }
    yield { type: "close", text: "}}", at: open, spaced: true };
  }
  return { type: "end", text: "", at: source.length, spaced: true };
}

function obstacle(character: string | undefined): string {
  if (character === undefined) return "{{ is never closed";
  if ("\"'`".includes(character)) return `the quote ${character} is never closed`;
  const hint = character === "-" ? '; read a key that holds a dash with: index . "the-key"' : "";
  return `unexpected ${JSON.stringify(character)} inside {{ }}${hint}`;
}
