import { Composer, type CST, type Document, Lexer, Parser } from "yaml";
import { invalid } from "../../errors.ts";
import { lineAt } from "../splice.ts";

const MAX_DEPTH = 200;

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

function* tokensOf(text: string, lexer: Lexer): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of lexer.lex(text)) {
    yield* parser.next(lexeme);
    // The library recurses until the stack is full, where V8 may end the process and not throw.
    if (parser.stack.length > MAX_DEPTH + 2) {
      throw invalid(`line ${lineAt(text, parser.offset)} is nested over the limit of ${MAX_DEPTH} levels`);
    }
  }
  yield* parser.end();
}

const compose = (text: string, lexer: Lexer) => [...new Composer(OPTIONS).compose(tokensOf(text, lexer), true)];

export function notYaml(text: string, offset: number, reason: string) {
  return invalid(`line ${lineAt(text, offset)} is not valid YAML: ${reason}`);
}

function firstError(documents: Document.Parsed[]) {
  return documents.flatMap(({ errors }) => errors).find(({ message }) => !/^Comments must be separated/.test(message));
}

/**
 * Takes what Go's and Python's parsers take beyond the standard, since real files rely on it: any indentation inside
 * quotes and brackets, and a comment straight after them.
 */
export function readDocuments(text: string): Document.Parsed[] {
  const strict = compose(text, new Lexer());
  const error = firstError(strict);
  if (!error) return strict;
  const lenient = compose(text, lexerIgnoringIndentation());
  if (!firstError(lenient)) return lenient;
  throw notYaml(text, error.pos[0], error.message);
}
