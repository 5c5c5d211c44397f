/** CSV as RFC 4180 describes it, with a header line. The tree is a list of rows, each a map from the header's names. */
import { invalid } from "../base/errors.ts";
import { lineAt, matchAt } from "./splice.ts";
import { NO_CHILDREN, type Node, numbered } from "./tree/node.ts";
import type { TreeFormat } from "./tree/write.ts";

export interface Dialect {
  separator: string;
  /** A line that starts with it is passed over. */
  comment: string;
}

const QUOTED = /"([^"]*(?:""[^"]*)*)"/y;
const LINE_END = /\r?\n|\r?$/y;
const REST_OF_LINE = /[^\n]*\n?/y;

export function csvFormat(dialect: Dialect): TreeFormat {
  return {
    parse: (text) => parse(text, dialect),
    literal(value, _old, written) {
      const isSpecial = /["\r\n]|^\s/.test(value) || value.includes(dialect.separator);
      const needsQuotes = isSpecial || value.startsWith(dialect.comment) || written.startsWith('"');
      return needsQuotes ? `"${value.replaceAll('"', '""')}"` : value;
    },
  };
}

function fail(text: string, offset: number, reason: string): never {
  throw invalid(`line ${lineAt(text, offset)} is not valid CSV: ${reason}`);
}

function parse(text: string, dialect: Dialect): Node {
  const [header, ...records] = readRecords(text, dialect);
  if (!header) throw invalid("it has no header line");
  const rows = records.flatMap((fields): Node[] => {
    const [start = 0, end = 0] = [fields[0]?.start, fields.at(-1)?.end];
    if (fields.length !== header.length) {
      fail(text, start, `it has ${fields.length} fields, and the header ${header.length}`);
    }
    if (fields.every((field) => field.text === "")) return [];
    const named = new Map(fields.map((field, column) => [header[column]?.text ?? "", field]));
    return [{ type: "map", text: "", children: [...named], start, end }];
  });
  return { type: "list", text: "", children: numbered(rows), start: 0, end: text.length };
}

function* readRecords(text: string, { separator, comment }: Dialect): Generator<Node[]> {
  const bare = new RegExp(String.raw`(?:[^"\r\n\u{${separator.codePointAt(0)?.toString(16)}}]|\r(?!\n|$))*`, "uy");
  for (let at = 0; at < text.length; ) {
    const skipped = matchAt(text.startsWith(comment, at) ? REST_OF_LINE : LINE_END, text, at);
    if (skipped) {
      at += skipped[0].length;
      continue;
    }
    const fields: Node[] = [];
    for (;;) {
      const [written, quoted] =
        matchAt(text[at] === '"' ? QUOTED : bare, text, at) ?? fail(text, at, "a quote is not closed");
      const value = quoted?.replaceAll('""', '"').replaceAll("\r\n", "\n") ?? written;
      fields.push({ type: "string", text: value, children: NO_CHILDREN, start: at, end: at + written.length });
      at += written.length;
      if (!text.startsWith(separator, at)) break;
      at += separator.length;
    }
    at += (matchAt(LINE_END, text, at) ?? fail(text, at, "a quote stands inside a field"))[0].length;
    yield fields;
  }
}
