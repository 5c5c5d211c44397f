import { BumplineError, invalid } from "../../base/errors.ts";
import { isExactNumber, keepsType, UNPRINTABLE, unicodeEscape } from "../literals.ts";
import { Scanner } from "../scanner.ts";
import { applySplices, type Edit, lineAt, verifyEdit } from "../splice.ts";
import type { Expression } from "./expression.ts";
import { type Body, parseHcl } from "./parse.ts";

const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", '"': '\\"', "\\": "\\\\" };

/** A path is block types, labels and an attribute, joined by dots. `\.` is a dot in a label. */
export function parsePath(path: string): string[] {
  const scanner = new Scanner(path);
  const names: string[] = [];
  do names.push(scanner.expect(/(?:\\.|[^.])+/sy, "a name")[0].replace(/\\(.)/gs, "$1"));
  while (scanner.take(/\./y));
  return names;
}

/** Of several blocks with the same type and labels, the first that has the attribute counts. */
function search(body: Body, path: string[]): Expression | undefined {
  if (path.length === 1) return body.attributes.get(path[0] ?? "");
  for (const block of body.blocks) {
    const isOnPath = block.names.length < path.length && block.names.every((name, index) => name === path[index]);
    const found = isOnPath && search(block, path.slice(block.names.length));
    if (found) return found;
  }
  return undefined;
}

function find(text: string, path: string): Expression {
  const root = parseHcl(text);
  const names = parsePath(path);
  const found = search(root, names);
  if (found) return found;
  const outer = names.map((_, depth) => search(root, names.slice(0, depth))).find(Boolean);
  const hint = outer
    ? `; a path ends at an attribute and cannot enter the value on line ${lineAt(text, outer.start)}`
    : "";
  throw new BumplineError("not-found", `there is no attribute "${path}"${hint}`);
}

const textOf = ({ type, text }: Expression) => (type === "string" ? text : text.replaceAll("\r\n", "\n"));

export function readAttribute(text: string, path: string): string {
  return textOf(find(text, path));
}

export function writeAttribute(text: string, path: string, value: string): Edit {
  const old = find(text, path);
  const from = textOf(old);
  if (from === value) return { text, changes: [] };
  if (old.type === "list" || old.type === "map") {
    throw invalid(`"${path}" on line ${lineAt(text, old.start)} holds a ${old.type}, which one value cannot replace`);
  }
  const isBare = keepsType(old.type, value) || (old.type === "other" && /^-?\d+$/.test(value) && isExactNumber(value));
  const literal = isBare ? value : quote(value, old.sequences);
  const edited = applySplices(text, [{ ...old, text: literal }]);
  verifyEdit(() => {
    const written = find(edited, path);
    return written.text === value && written.end === old.start + literal.length;
  });
  return { text: edited, changes: [{ at: path, from, to: value }] };
}

/** A value is text and brings no code into the file: only a `${…}` that the old string had stays live. */
function quote(value: string, live: string[]): string {
  let quoted = "";
  let copied = 0;
  for (const { index } of value.matchAll(/[$%]\{/g)) {
    const sequence = index < copied ? undefined : live.find((known) => value.startsWith(known, index));
    if (!sequence) continue;
    // A sign right before it would read as its escape.
    quoted += escapeText(value.slice(copied, index)).replace(/[$%]$/, unicodeEscape) + sequence;
    copied = index + sequence.length;
  }
  return `"${quoted}${escapeText(value.slice(copied))}"`;
}

function escapeText(text: string): string {
  return text
    .replace(/[\n\r\t"\\]/g, (character) => ESCAPES[character] ?? character)
    .replace(new RegExp(UNPRINTABLE, "gu"), unicodeEscape)
    .replace(/[$%](?=[$%]\{)/g, unicodeEscape)
    .replace(/([$%])\{/g, "$1$1{");
}
