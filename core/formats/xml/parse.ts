import { parseXml, XmlCdata, XmlComment, XmlElement, XmlError, type XmlNode, XmlText } from "@rgrove/parse-xml";
import { invalid } from "../../base/errors.ts";
import type { TextFile } from "../../base/text/encoding.ts";
import { lineAt } from "../splice.ts";

/** Stands before a reference to a DOCTYPE's entity. XML cannot hold this character, so nothing else looks like it. */
const UNEXPANDED = "\0";

export interface ParsedXml {
  /** A nameless element above the root, where paths start. */
  top: XmlElement;
  /** What the nodes' offsets count in: the file's text with `\n` for every line end. */
  text: string;
}

/** Entities that a DOCTYPE declares are never expanded, and nothing outside the file is ever read. */
export function parseDocument(file: TextFile): ParsedXml {
  // The library would do this itself, but in quadratic time.
  const text = inCodePage(file).replace(/\r\n?/g, "\n");
  const hasDoctype = text.includes("<!DOCTYPE");
  try {
    // Go accepts blank lines before the declaration. Renamed, it passes as a processing instruction.
    const { children } = parseXml(text.replace(/^(\s+<\?)xml(?=\s)/, "$1top"), {
      includeOffsets: true,
      preserveCdata: true,
      preserveComments: true,
      resolveUndefinedEntity: (reference) => (hasDoctype ? UNEXPANDED + reference : undefined),
    });
    const top = new XmlElement("");
    top.children = children.filter((child) => child instanceof XmlElement);
    for (const root of top.children) root.parent = top;
    return { top, text };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    // The library's position counts code points, but its line number takes them for UTF-16 units.
    const before = Array.from(text.slice(0, error.pos * 2)).slice(0, error.pos);
    const reason = error.message.replace(/ \(line \d.*/s, "").replace(/^[A-Z][a-z]/, (start) => start.toLowerCase());
    throw invalid(`line ${lineAt(before.join(""), Infinity)} is not valid XML: ${reason}`, error);
  }
}

export function declaredEncoding(text: string): string | undefined {
  return /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.-]+)/.exec(text)?.[1];
}

/** Reads a legacy file in the code page that it declares, if that has one byte to a character and so keeps offsets. */
function inCodePage({ text, encoding }: TextFile): string {
  if (encoding !== "latin1") return text;
  try {
    // As a stream, since some Node versions otherwise take windows-1252 for Latin-1.
    const decoder = new TextDecoder(declaredEncoding(text) ?? "utf-8", { fatal: true });
    const decoded = decoder.decode(Buffer.from(text, "latin1"), { stream: true });
    return decoded.length === text.length ? decoded : text;
  } catch {
    return text;
  }
}

export function childElements(element: XmlElement): XmlElement[] {
  return element.children.filter((child) => child instanceof XmlElement);
}

/** An element's value is the text and CDATA before its first child element, with comments passed over. */
export function textParts({ children }: XmlElement): XmlText[] {
  const isText = (node: XmlNode) => node instanceof XmlText || node instanceof XmlCdata;
  const end = children.findIndex((child) => !isText(child) && !(child instanceof XmlComment));
  return children.slice(0, end === -1 ? undefined : end).filter(isText);
}

export function textOf(element: XmlElement): string {
  return textParts(element)
    .map(({ text }) => text)
    .join("");
}

/** An element's text, unless a part of it is defined elsewhere. */
export function valueIn({ text }: ParsedXml, element: XmlElement): string {
  const [value = "", rest] = textOf(element).split(UNEXPANDED, 2);
  if (rest === undefined) return value;
  const place = `<${element.name}> on line ${lineAt(text, element.start)}`;
  throw invalid(`${place} uses the entity ${rest.slice(0, rest.indexOf(";") + 1)} and entities are not expanded`);
}
