import { invalid } from "../../base/errors.ts";

const CONTROLS = "\x07\b\f\n\r\t\v";
const LETTERS = "abfnrtv";
const ESCAPE = /\\(?:x(\p{AHex}{2})|([0-3][0-7]{2})|u(\p{AHex}{4})|U(\p{AHex}{8})|(.?))|[^\\]+/gsu;

function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const letter = LETTERS[CONTROLS.indexOf(character)];
  const hex = (digits: number) => code.toString(16).padStart(digits, "0");
  if (letter) return `\\${letter}`;
  return code < 0x80 ? `\\x${hex(2)}` : code < 0x10000 ? `\\u${hex(4)}` : `\\U${hex(8)}`;
}

/** Go's `%q`. */
export function goQuote(text: string, { mark = '"', asciiOnly = false } = {}): string {
  const escaped = text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`);
  if (!/[^ -~]/.test(escaped)) return mark + escaped + mark;
  return mark + escaped.replace(asciiOnly ? /[^ -~]/gu : /(?! )[\p{C}\p{Z}]/gu, escapeCharacter) + mark;
}

/** Reads a Go string or character literal, with its quotes. */
export function goUnquote(literal: string): string {
  const body = literal.slice(1, -1);
  if (literal[0] === "`") return body.replaceAll("\r", "");
  if (!body.includes("\\")) return body;
  const parts = [...body.matchAll(ESCAPE)].map(([whole, hex, octal, short, long, single]) => {
    if (hex || octal) return Buffer.of(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal ?? "", 8));
    const code = Number.parseInt(short ?? long ?? "", 16);
    if (code <= 0x10ffff) return Buffer.from(String.fromCodePoint(code));
    if (whole[0] !== "\\") return Buffer.from(whole);
    const meant = single === "\\" || single === literal[0] ? single : single && CONTROLS[LETTERS.indexOf(single)];
    if (!meant) throw invalid(`${whole} is not an escape; double the backslash, or use backquotes`);
    return Buffer.from(meant);
  });
  return Buffer.concat(parts).toString();
}
