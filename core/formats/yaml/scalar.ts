/** Writes a value in the style of the scalar that it replaces. */
import { invalid } from "../../base/errors.ts";
import { doubleQuoted, isExactNumber, UNPRINTABLE } from "../literals.ts";
import { endOfLine, matchAt, type Splice } from "../splice.ts";
import type { Node } from "../tree/node.ts";
import type { Style } from "./parse.ts";
import { canBePlain, typeOfPlain } from "./plain.ts";

const CORE_TAG = "tag:yaml.org,2002:";
const TAG_FITS = new Map<string, (value: string) => boolean>([
  ["int", (value) => /^-?(0|[1-9]\d*)$/.test(value)],
  ["float", isExactNumber],
  ["bool", (value) => value === "true" || value === "false"],
  ["null", () => false],
  ["timestamp", (value) => typeOfPlain(value) === "date"],
  ["binary", (value) => /^[\w+/=\s]*$/.test(value)],
]);

/** The first splice ends on the line where the value's comment belongs. */
export function scalarSplices(text: string, old: Node, style: Style, value: string): [Splice, ...Splice[]] {
  const tag = style.tag?.replace(CORE_TAG, "") ?? "";
  if (TAG_FITS.get(tag)?.(value) === false) throw invalid(`"${value}" does not fit the !!${tag} tag of the old value`);
  if (style.form === "BLOCK_LITERAL" || style.form === "BLOCK_FOLDED") return blockSplices(text, old, value);
  const { start, end } = old;
  const literal = inline(old, style, value);
  if (start < end) return [{ start, end, text: literal }];
  const before = start === 0 || /\s/.test(text[start - 1] ?? "") ? "" : " ";
  return [{ start, end, text: before + literal + (text[end] === "#" ? " " : "") }];
}

const TAG_BEFORE = /([ \t]*)(?<![^\s[{,])(!\S*)([ \t]*)(?=(?:\s*&\S+)?(?:\s*#.*\n)*\s*$)/;

/** Removes a tag such as `!Ref`, which said what the old value meant. */
export function customTagSplice(text: string, { start }: Node, { tag }: Style): (Splice & { tag: string }) | undefined {
  if (!tag || tag.startsWith(CORE_TAG)) return undefined;
  const from = Math.max(start - 500, 0);
  const match = TAG_BEFORE.exec(text.slice(from, start));
  if (!match) throw invalid(`the tag ${tag} stands too far from its value to be removed`);
  const [whole, before = "", written = "", after = ""] = match;
  const [at, end] = [from + match.index, from + match.index + whole.length];
  const endsLine = after === "" && end < start;
  return { start: endsLine ? at : at + before.length, end, text: "", tag: written };
}

function inline(old: Node, { form, tag, inFlow }: Style, value: string): string {
  if (form === "QUOTE_SINGLE" && !UNPRINTABLE.test(value)) return `'${value.replaceAll("'", "''")}'`;
  if (form !== "PLAIN" || !canBePlain(value, inFlow)) return doubleQuoted(value);
  const type = typeOfPlain(value);
  if (type === "string" || tag === `${CORE_TAG}str`) return value;
  return type === old.type && (type !== "number" || isExactNumber(value)) ? value : doubleQuoted(value);
}

function blockSplices(text: string, old: Node, value: string): [Splice, Splice] {
  const [indicator = ""] = matchAt(/[|>][-+\d]*/y, text, old.start) ?? [];
  const header = { start: old.start, end: old.start + indicator.length };
  const start = endOfLine(text, old.start);
  const written = text.slice(start, old.end);
  // Blank lines after the block are the file's layout, so they stay.
  const content = written.replace(/(?<![ \r\n])[ \r\n]+$/, "");
  const body = { start, end: content === "" ? start : endOfLine(text, start + content.length) };
  const lineStart = /\r?\n +(?=[^ \r\n])/.exec(content)?.[0];
  const endsLine = value.endsWith("\n");
  const lines = (endsLine ? value.slice(0, -1) : value).split("\n");
  const fits =
    lineStart !== undefined &&
    !/\d/.test(indicator) &&
    /^\S/.test(value) &&
    /\S/.test(lines.at(-1) ?? "") &&
    !lines.some((line) => UNPRINTABLE.test(line.replaceAll("\t", ""))) &&
    !(endsLine && body.end === text.length) &&
    // A line of spaces that is longer than the indentation would become part of the value.
    !text.slice(body.end, old.end).includes(`${lineStart.slice(lineStart.indexOf("\n"))} `);
  if (!fits) {
    return [
      { ...header, text: doubleQuoted(value) },
      { ...body, text: "" },
    ];
  }
  const keeps = indicator.includes("+") && /^\r?\n$/.test(text.slice(body.end, old.end));
  const chomping = endsLine ? (keeps ? "+" : "") : "-";
  return [
    { ...header, text: (lines.length > 1 ? "|" : indicator.charAt(0)) + chomping },
    { ...body, text: lines.map((line) => (line === "" ? lineStart.replaceAll(" ", "") : lineStart + line)).join("") },
  ];
}

const UP_TO_COMMENT = /(?:(?<=[\s,[{:])(?:"(?:[^"\\\r\n]|\\.)*"|'[^'\r\n]*')|[^\s]|[ \t]+(?=[^\s#]))*/y;

/** Sets the comment of the line on which a value ends at `offset`. */
export function commentSplice(text: string, offset: number, comment: string): Splice {
  const line = comment.replace(/\s*[\r\n]\s*/g, " ").trim();
  const end = endOfLine(text, offset);
  const code = text[offset] === "#" ? offset : offset + (matchAt(UP_TO_COMMENT, text, offset)?.[0].length ?? 0);
  const mark = text.slice(code, end).indexOf("#");
  return mark === -1 ? { start: code, end, text: ` # ${line}` } : { start: code + mark, end, text: `# ${line}` };
}
