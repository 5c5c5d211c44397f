/** Parses YAML as leniently as Go's library does, so that what Updatecli loads, loads here. */
import { isScalar, type YAMLError } from "yaml";
import { composeLeniently } from "../base/text/yaml.ts";
import { MAX_DEPTH } from "./limits.ts";
import { TemplateError } from "./syntax/tree.ts";

/** Text copied from a web page has them, and they cannot be seen. */
const NO_BREAK_SPACE = /(^ *|:|^ *-)\u00A0/m;

const isBadEscape = ({ code }: YAMLError) => code === "BAD_DQ_ESCAPE";

export const tooDeep = (at: number) => new TemplateError(`the nesting is over the limit of ${MAX_DEPTH} levels`, at);

/** The contents of each document. A text of nothing but comments has none. */
export function parseDocuments(text: string, warn: (message: string, at: number) => void): unknown[] {
  const { documents, error } = composeLeniently(text, { maxDepth: MAX_DEPTH, tooDeep, tolerates: isBadEscape });
  if (error) throw explain(error, text);
  for (const { pos } of documents.flatMap(({ errors }) => errors.filter(isBadEscape))) {
    warn("a backslash in double quotes starts no YAML escape, and is kept; use single quotes", pos[0]);
  }
  return documents
    .filter(
      ({ contents, directives }) => directives.docStart || (contents && !(isScalar(contents) && !contents.source)),
    )
    .map(({ contents }) => contents);
}

function explain({ message, pos: [start, end] }: YAMLError, text: string): TemplateError {
  const space = text.slice(0, end + 2).search(NO_BREAK_SPACE);
  if (space !== -1) return new TemplateError("invalid YAML: a no-break space stands where a plain one belongs", space);
  // After a colon, the library quotes the text, which may be a secret.
  return new TemplateError(`invalid YAML: ${message.replace(/: .*/s, "")}`, start);
}
