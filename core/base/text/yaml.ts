/** Parses YAML as leniently as Go's libraries do, for manifests and for the files that they edit. */
import { Composer, type CST, type Document, Lexer, Parser, type YAMLError } from "yaml";

// The library's own check for duplicate keys is quadratic, and its types would turn 1.10 into 1.1.
const OPTIONS = { schema: "failsafe", resolveKnownTags: false, merge: false, uniqueKeys: false, prettyErrors: false };

type Rule = "parseQuotedScalar" | "parseFlowCollection";
type LexerInternals = { indentNext: number } & Record<Rule, () => Generator<string, unknown>>;

/** The library has no option for this, so two private rules are wrapped; a test fails if an upgrade renames them. */
function lexerIgnoringIndentation(): Lexer {
  const lexer = new Lexer();
  const internals = lexer as unknown as LexerInternals;
  for (const name of ["parseQuotedScalar", "parseFlowCollection"] as const) {
    const rule = internals[name];
    internals[name] = function* () {
      const { indentNext } = internals;
      internals.indentNext = 0;
      const next = yield* rule.call(internals);
      internals.indentNext = indentNext;
      return next;
    };
  }
  return lexer;
}

export interface Leniency {
  maxDepth: number;
  tooDeep(offset: number): Error;
  tolerates?(error: YAMLError): boolean;
}

function* tokensOf(text: string, lexer: Lexer, { maxDepth, tooDeep }: Leniency): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of lexer.lex(text)) {
    yield* parser.next(lexeme);
    // The library recurses until the stack is full, where V8 may end the process and not throw.
    // Besides the collections, its stack holds the document and a scalar.
    if (parser.stack.length > maxDepth + 2) throw tooDeep(parser.offset);
  }
  yield* parser.end();
}

/**
 * Takes what Go's parsers take beyond the standard, since real files rely on it: any indentation inside quotes and
 * brackets, and a comment straight after them. A text without content is one empty document.
 */
export function composeLeniently(
  text: string,
  leniency: Leniency,
): { documents: Document.Parsed[]; error: YAMLError | undefined } {
  function compose(lexer: Lexer) {
    const documents = [...new Composer(OPTIONS).compose(tokensOf(text, lexer, leniency), true)];
    const counts = (error: YAMLError) =>
      !/^Comments must be separated/.test(error.message) && !leniency.tolerates?.(error);
    return { documents, error: documents.flatMap(({ errors }) => errors).find(counts) };
  }
  const strict = compose(new Lexer());
  if (!strict.error) return strict;
  const lenient = compose(lexerIgnoringIndentation());
  return lenient.error ? strict : lenient;
}
