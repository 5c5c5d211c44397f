import { XmlCdata, type XmlElement } from "@rgrove/parse-xml";
import { invalid } from "../../base/errors.ts";
import { lineEndOf, type TextFile } from "../../base/text/encoding.ts";
import { applySplices, lineAt, type Splice, verifyEdit } from "../splice.ts";
import { childElements, declaredEncoding, type ParsedXml, parseDocument, textOf, textParts } from "./parse.ts";

/** Not even a character reference can stand for these. */
const FORBIDDEN = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
/** Parsers turn these into `\n` unless they are references. */
const LINE_ENDS = /[\r\x85\u2028]/g;
const BEYOND_ASCII = /[^\t\n\x20-\x7E]/gu;
const MARKUP: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

const hexOf = (character: string) => (character.codePointAt(0) ?? 0).toString(16).toUpperCase();

/** Gives the file's text with `value` as the text of `element`, which was found in `parsed`. */
export function setText(file: TextFile, parsed: ParsedXml, element: XmlElement, value: string): string {
  const [forbidden] = FORBIDDEN.exec(value) ?? [];
  if (forbidden) throw invalid(`XML cannot hold the value's character U+${hexOf(forbidden).padStart(4, "0")}`);
  if (childElements(element).length > 0 && textOf(element).trim() === "") {
    const line = lineAt(parsed.text, element.start);
    throw invalid(`<${element.name}> on line ${line} holds other elements; name one value inside it`);
  }
  const offsetInFile = offsetsIn(file.text);
  const lineEnd = lineEndOf(file.text);
  const splices = splicesFor(parsed.text, element, value, needsReference(file)).map(({ start, end, text }) => ({
    start: offsetInFile(start),
    end: offsetInFile(end),
    text: text.replaceAll("\n", lineEnd),
  }));
  const text = applySplices(file.text, splices);
  verifyEdit(() => {
    const after = elementAt(parseDocument({ ...file, text }).top, element.start);
    return after?.start === element.start && textOf(after) === value;
  });
  return text;
}

/** In a legacy encoding, references are the one way to write other characters that is right in every code page. */
function needsReference({ text, encoding }: TextFile): RegExp {
  return encoding !== "latin1" && /^utf/i.test(declaredEncoding(text) ?? "utf-8") ? LINE_ENDS : BEYOND_ASCII;
}

function splicesFor(text: string, element: XmlElement, value: string, referenced: RegExp): Splice[] {
  const escaped = value
    .replace(/[&<>]/g, (character) => MARKUP[character] ?? character)
    .replace(referenced, (character) => `&#x${hexOf(character)};`);
  const parts = textParts(element);
  if (parts.length === 0) {
    // The library gives Infinity for the end of a text that has emoji in it.
    const end = Math.min(element.end, text.length);
    if (text.startsWith("/>", end - 2)) return [{ start: end - 2, end, text: `>${escaped}</${element.name}>` }];
    const start = element.children[0]?.start ?? text.lastIndexOf("</", end - 1);
    return [{ start, end: start, text: escaped }];
  }
  // The value goes where the old one began. Comments between its parts stay.
  const holder = parts.find((part) => part instanceof XmlCdata || part.text.trim() !== "") ?? parts[0];
  const staysCdata = holder instanceof XmlCdata && !value.includes("]]>") && value.search(referenced) === -1;
  const written = staysCdata ? `<![CDATA[${value}]]>` : escaped;
  return parts.map((part) => ({ start: part.start, end: part.end, text: part === holder ? written : "" }));
}

/** Turns rising offsets in the parsed text, where CRLF is one character, into offsets in the file's text. */
function offsetsIn(text: string): (offset: number) => number {
  let skipped = 0;
  let next = text.indexOf("\r\n");
  return (offset) => {
    for (; next !== -1 && next < offset + skipped; next = text.indexOf("\r\n", next + 2)) skipped++;
    return offset + skipped;
  };
}

function elementAt(parent: XmlElement, offset: number): XmlElement | undefined {
  const child = childElements(parent).findLast(({ start }) => start <= offset);
  return child && child.start < offset ? elementAt(child, offset) : child;
}
