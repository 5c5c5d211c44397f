/** Parses YAML as leniently as Go's library does, so that what Updatecli loads, loads here. */
import { parseAllDocuments, type YAMLError } from "yaml";
import { MAX_DEPTH } from "./limits.ts";
import { TemplateError } from "./syntax.ts";

// The library's own check for duplicate keys is quadratic, and its pretty errors quote lines that may hold secrets.
const OPTIONS = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, resolveKnownTags: false } as const;
const MAX_REPARSED_CHARACTERS = 1_000_000;
/** Text copied from a web page has them, and they cannot be seen. */
const NO_BREAK_SPACE = "a no-break space stands where a plain one belongs";
const MARGIN = " ".repeat(64);

const isTolerated = ({ code, message }: YAMLError) =>
  code === "BAD_DQ_ESCAPE" || message.startsWith("Comments must be");
const endsTooSoon = ({ message }: YAMLError) => /^Missing closing|must be sufficiently indented/.test(message);

/**
 * Go does not mind how the later lines of a quoted text or a `[…]` are indented. Their indentation means nothing,
 * so each line that is refused for it gets more. `original` turns an offset back into one of `text`.
 */
export function parseDocuments(text: string, warn: (message: string, at: number) => void) {
  const indented: number[] = [];
  const original = (offset: number) =>
    indented.reduceRight((at, line) => (at > line ? Math.max(at - MARGIN.length, line) : at), offset);
  let first: YAMLError | undefined;

  for (let [source, parsed] = [text, 0]; ; parsed += source.length) {
    const documents = [...parseAllDocuments(source, OPTIONS)];
    const errors = documents.flatMap((document) => document.errors);
    const error = errors.find((one) => !isTolerated(one));
    if (!error) {
      for (const { pos } of errors.filter(({ code }) => code === "BAD_DQ_ESCAPE")) {
        warn("a backslash in double quotes starts no YAML escape, and is kept; use single quotes", original(pos[0]));
      }
      return { contents: documents.map(({ contents }) => contents), original };
    }
    first ??= error;
    const line = endsTooSoon(error) && parsed < MAX_REPARSED_CHARACTERS ? lineAt(source, error.pos[0]) : undefined;
    if (line === undefined || line <= (indented.at(-1) ?? -1)) {
      const space = text.search(/(^ *|:|^ *-)\u00A0/m);
      if (space !== -1 && space <= first.pos[1]) throw new TemplateError(`invalid YAML: ${NO_BREAK_SPACE}`, space);
      throw new TemplateError(`invalid YAML: ${explain(first)}`, first.pos[0]);
    }
    indented.push(line);
    source = source.slice(0, line) + MARGIN + source.slice(line);
  }
}

/** The start of the first line with text at or after `offset`, unless a new document starts there. */
function lineAt(source: string, offset: number): number | undefined {
  const skipped = source.slice(offset).search(/\S/);
  const start = source.lastIndexOf("\n", offset + skipped) + 1;
  return skipped === -1 || /^(---|\.\.\.)/.test(source.slice(start, start + 3)) ? undefined : start;
}

function explain({ code, message }: YAMLError): string {
  if (code === "RESOURCE_EXHAUSTION") return `the nesting is over the limit of ${MAX_DEPTH} levels`;
  return message.replace(/: .*/s, "");
}
