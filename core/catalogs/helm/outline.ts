/**
 * Finds the parts of block-style YAML by indentation alone. An index can be tens of megabytes, of which two keys
 * of one chart matter, and a parser needs many seconds for that. Each function gives undefined for any layout that
 * it is not sure of, and the caller then parses.
 */
export interface Span {
  start: number;
  end: number;
}

const KEY = /(?:(\w[\w.+/-]*)|"([^"\\\n]*)"|'([^'\n]*)'):(?=\s|$)/y;
const SCALAR = /^ +(?:(\w[\w.+:-]*)|"([^"\\\n]*)"|'([^'\n]*)')\s*$/;
const [TAB, LF, CR, SPACE, HASH, DASH] = [..."\t\n\r #-"].map((character) => character.charCodeAt(0));

function isItem(text: string, at: number): boolean {
  const next = text.charCodeAt(at + 1);
  return text.charCodeAt(at) === DASH && (next === SPACE || next === LF || next === CR);
}

/** The spans that start at the block's own indentation. A key's list may stand at the key's indentation. */
function split(text: string, { start, end }: Span, type: "list" | "map"): Span[] | undefined {
  const parts: Span[] = [];
  let last: Span | undefined;
  let indent = -1;
  let lineStart = text.lastIndexOf("\n", start - 1) + 1;
  for (let at = start; at < end; at = lineStart = text.indexOf("\n", at) + 1 || end) {
    while (text.charCodeAt(at) === SPACE) at++;
    const first = text.charCodeAt(at);
    if (at >= end || first === LF || first === CR || first === HASH) continue;
    const column = at - lineStart;
    if (indent === -1) indent = column;
    if (column > indent) continue;
    if (column < indent || first === TAB) return undefined;
    if (isItem(text, at) !== (type === "list")) {
      if (type === "map" && last) continue;
      return undefined;
    }
    if (last) last.end = lineStart;
    last = { start: at, end };
    parts.push(last);
  }
  return parts;
}

/** Where each key's value is. */
export function mapAt(text: string, span: Span): Map<string, Span> | undefined {
  const parts = split(text, span, "map");
  if (!parts) return undefined;
  const values = new Map<string, Span>();
  for (const part of parts) {
    KEY.lastIndex = part.start;
    const match = KEY.exec(text);
    if (!match) return undefined;
    values.set(match[1] ?? match[2] ?? match[3] ?? "", { start: KEY.lastIndex, end: part.end });
  }
  return values;
}

export function listAt(text: string, span: Span): Span[] | undefined {
  return split(text, span, "list")?.map(({ start, end }) => ({ start: start + 1, end }));
}

export function scalarAt(text: string, { start, end }: Span): string | undefined {
  const match = SCALAR.exec(text.slice(start, end));
  return match?.[1] ?? match?.[2] ?? match?.[3];
}
