import { isUtf8 } from "node:buffer";
import { invalid } from "../base/errors.ts";
import { decodeText } from "../base/text/encoding.ts";
import type { InputFile, Place } from "../model/pipeline.ts";
import type { Span } from "../template/evaluate.ts";
import { MAX_TEXT } from "../template/limits.ts";

/** The text that a file would have if it were saved as UTF-8, without a byte order mark and with plain line ends. */
function cleanText({ path, bytes }: InputFile): string {
  if (bytes.length > MAX_TEXT) throw invalid(`${path} is over the limit of ${MAX_TEXT / 2 ** 20} MiB`);
  const { text, encoding } = decodeText(bytes, path);
  const clean = text.replace(/\r\n?/g, "\n");
  if (encoding !== "latin1") return clean;
  // Which code page it is could only be guessed, and a wrong letter would end up in files and pull requests.
  const line = clean.split("\n").findIndex((one) => !isUtf8(Buffer.from(one, "latin1"))) + 1;
  throw invalid(`line ${line} of ${path} is neither UTF-8 nor UTF-16; save the file as UTF-8`);
}

/** The position of the last item that starts at or before `offset`. */
function lastAtOrBefore<T>(items: readonly T[], offset: number, startOf: (item: T) => number): number {
  let [low, high] = [0, items.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (startOf(items[middle] as T) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Several files as one text, with the file and line of each offset. */
export class SourceText {
  readonly text: string;
  readonly #lines: (Required<Place> & { start: number })[] = [];

  constructor(files: readonly InputFile[]) {
    let joined = "";
    for (const file of files) {
      const text = cleanText(file);
      for (let [start, line] = [0, 1]; line === 1 || (start > 0 && start < text.length); line++) {
        this.#lines.push({ file: file.path, line, start: joined.length + start });
        start = text.indexOf("\n", start) + 1;
      }
      joined += text;
    }
    this.text = joined;
  }

  placeOf(offset: number): Place {
    const { file = "", line } = this.#lines[lastAtOrBefore(this.#lines, offset, ({ start }) => start)] ?? {};
    return { file, line };
  }

  /** For an offset into what the template printed. */
  placeOfOutput(offset: number, spans: readonly Span[]): Place {
    const span = spans[lastAtOrBefore(spans, offset, ({ output }) => output)];
    return this.placeOf(span ? span.source + (span.verbatim ? offset - span.output : 0) : this.text.length);
  }
}
