import type { Range } from "../splice.ts";

export interface Word extends Range {
  /** As it is written, with its quotes. */
  text: string;
}

/** Splits at the spaces that are neither quoted nor escaped. */
export function wordsOf(line: string, escapeCharacter: string): Word[] {
  const words: Word[] = [];
  const isSpace = (at: number) => line[at] === " " || line[at] === "\t";
  for (let at = 0; at < line.length; at++) {
    if (isSpace(at)) continue;
    const start = at;
    for (let quote: string | undefined; at < line.length && (quote || !isSpace(at)); at++) {
      const character = line[at];
      if (character === escapeCharacter && quote !== "'" && at + 1 < line.length) at++;
      else if (character === quote) quote = undefined;
      else if (!quote && (character === '"' || character === "'")) quote = character;
    }
    words.push({ start, end: at, text: line.slice(start, at) });
  }
  return words;
}

/** What Docker reads, except that variables stay as they are written. */
export function unquote(written: string, escapeCharacter: string): string {
  let value = "";
  let quote: string | undefined;
  for (let at = 0; at < written.length; at++) {
    const [character, next = ""] = [written[at], written[at + 1]];
    const escapes = quote ? quote === '"' && (next === '"' || next === escapeCharacter) : next !== "$";
    if (character === escapeCharacter && escapes) value += written[++at] ?? "";
    else if (character === quote) quote = undefined;
    else if (!quote && (character === '"' || character === "'")) quote = character;
    else value += character;
  }
  return value;
}

/** Writes `value` in the quotes that `old` has, or in double quotes where it needs some. */
export function quoteLike(old: string, value: string, escapeCharacter: string): string {
  // Updatecli drops a value's quotes, so some manifests add their own.
  if (/^"[^"]*"$/.test(value) && !value.includes(escapeCharacter)) return value;
  if (old.startsWith("'") && !value.includes("'") && !value.endsWith(escapeCharacter)) return `'${value}'`;
  if (!old.startsWith('"') && /^[^\s"']+$/.test(value) && !value.includes(escapeCharacter)) return value;
  const escaped = value.replaceAll(escapeCharacter, escapeCharacter.repeat(2)).replaceAll('"', `${escapeCharacter}"`);
  return `"${escaped}"`;
}
