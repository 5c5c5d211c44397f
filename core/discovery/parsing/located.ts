import type { Edit } from "../crawler.ts";

/** A value and the offset at which the file has its characters. */
export interface Located {
  text: string;
  offset: number;
  /** It is a whole YAML scalar without quotes. */
  plain?: boolean;
  /** It is a whole YAML scalar that aliases may repeat. */
  anchored?: boolean;
  /** The file has it with escapes or over several lines, so it cannot be edited. */
  escaped?: boolean;
  /** It is a variable's value or default, which may be used elsewhere too, or be overridden. */
  variable?: boolean;
}

/** No reference to an image, a chart or an action is longer. It bounds the patterns that take one apart. */
export const MAX_VALUE_LENGTH = 1000;

export const IS_VARIABLE = "its version comes from a variable or a template";
export const IS_ESCAPED = "it is written with escapes or over several lines";

export const hasVariable = (text: string) => /\$|\{\{|\{%|%\(|<%|\(\(/.test(text);

export function slice(value: Located, start: number, end = value.text.length): Located {
  if (start === 0 && end === value.text.length) return value;
  return { ...value, text: value.text.slice(start, end), offset: value.offset + start, plain: false, anchored: false };
}

/** An edit that replaces the whole value. */
export function editOf({ text, offset, plain }: Located, options: Omit<Edit, "start" | "end"> = {}): Edit {
  return { start: offset, end: offset + text.length, ...(plain && { plain }), ...options };
}

const VARIABLE = /\$(?:\{(\w+)(?::?-([^${}]*))?\}|(\w+))/g;

/**
 * Splits a value at its `${NAME}`, `${NAME:-default}` and `$NAME`, and puts in what `lookUp` knows or else the default.
 * A variable with neither stays as it is written.
 */
export function expandVariables(value: Located, lookUp: (name: string) => Located[] | undefined = () => undefined) {
  const pieces: Located[] = [];
  let done = 0;
  for (const { 0: whole, 1: braced, 2: fallback, 3: bare, index } of value.text.matchAll(VARIABLE)) {
    const end = index + whole.length;
    const known = lookUp(braced ?? bare ?? "");
    const byDefault = fallback === undefined ? undefined : [slice(value, end - 1 - fallback.length, end - 1)];
    const content = known?.some(({ text }) => text) ? known : (byDefault ?? known);
    if (!content) continue;
    pieces.push(slice(value, done, index), ...content.map((piece) => ({ ...piece, variable: true })));
    done = end;
  }
  return [...pieces, slice(value, done)].filter(({ text }) => text !== "");
}

export const joined = (pieces: readonly Located[]) => pieces.map(({ text }) => text).join("");

/** The pieces of `joined(pieces).slice(start, end)`. */
export function slicePieces(pieces: readonly Located[], start: number, end: number): Located[] {
  let position = 0;
  return pieces.flatMap((piece) => {
    const [from, to] = [Math.max(start - position, 0), Math.min(end - position, piece.text.length)];
    position += piece.text.length;
    return from < to ? [slice(piece, from, to)] : [];
  });
}
