import { isUtf8 } from "node:buffer";
import { invalid } from "../errors.ts";

/** `latin1` stands for any legacy code page: it maps each byte to one character and back. */
export type Encoding = "utf8" | "utf16le" | "utf16be" | "latin1";

/** A file's text without its byte-order mark, with what is needed to write the same bytes back. */
export interface TextFile {
  text: string;
  encoding: Encoding;
  bom: boolean;
}

/** A UTF-8 file with a stray byte is read as `latin1`, where its mark is three characters. */
const markOf = (encoding: Encoding) => (encoding === "latin1" ? "\xEF\xBB\xBF" : "\uFEFF");

function detect(bytes: Buffer): Encoding {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf16le";
  if (first === 0xfe && second === 0xff) return "utf16be";
  // Without a mark, UTF-16 shows by the zero half of its first characters.
  if (bytes.length >= 4 && bytes.length % 2 === 0) {
    if (first && !second && bytes[2] && !bytes[3]) return "utf16le";
    if (!first && second && !bytes[2] && bytes[3]) return "utf16be";
  }
  return isUtf8(bytes) ? "utf8" : "latin1";
}

/** Decodes losslessly: `encodeText(decodeText(bytes))` gives the same bytes. `name` is for errors. */
export function decodeText(bytes: Uint8Array, name: string): TextFile {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = detect(buffer);
  if (encoding.startsWith("utf16")) {
    if (buffer.length % 2 !== 0) throw invalid(`${name} starts as UTF-16 but ends in half a character`);
    if (buffer[2] === 0 && buffer[3] === 0) throw invalid(`${name} is UTF-32; save it as UTF-8 or UTF-16`);
  }
  const text = encoding === "utf16be" ? Buffer.from(buffer).swap16().toString("utf16le") : buffer.toString(encoding);
  const bom = text.startsWith(markOf(encoding));
  return { text: bom ? text.slice(markOf(encoding).length) : text, encoding, bom };
}

export function encodeText({ text, encoding, bom }: TextFile): Buffer {
  const marked = bom ? markOf(encoding) + text : text;
  return encoding === "utf16be" ? Buffer.from(marked, "utf16le").swap16() : Buffer.from(marked, encoding);
}

/** The line end that most of the text's lines use. */
export function lineEndOf(text: string): "\n" | "\r\n" {
  let balance = 0;
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) {
    balance += text[at - 1] === "\r" ? 1 : -1;
  }
  return balance > 0 ? "\r\n" : "\n";
}
