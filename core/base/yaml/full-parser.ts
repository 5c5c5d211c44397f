/** Parses YAML as leniently as Go's libraries do, for manifests and for the files that they edit. */
import {
  Composer,
  CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  type ParsedNode,
  Parser,
  type Scalar,
  visit,
  type YAMLError,
} from "yaml";
import type { Pair, WrittenNode } from "./nodes.ts";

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
 * brackets, a comment straight after them, `\'` in double quotes, and a value that starts in its key's column.
 * A text without content is one empty document.
 */
export function composeLeniently(
  text: string,
  leniency: Leniency,
): { documents: Document.Parsed[]; error: YAMLError | undefined } {
  function compose(source: string, lexer: Lexer) {
    const documents = [...new Composer(OPTIONS).compose(tokensOf(source, lexer, leniency), true)];
    for (const document of documents) resolveEscapedApostrophes(document, source);
    const counts = (error: YAMLError) =>
      !/^Comments must be separated/.test(error.message) && !leniency.tolerates?.(error);
    return { documents, error: documents.flatMap(({ errors }) => errors).find(counts) };
  }
  const strict = compose(text, new Lexer());
  if (!strict.error) return strict;
  const gaps = gapsBeforeValues(text);
  let lenient = compose(withSpacesIn(text, gaps), lexerIgnoringIndentation());
  const realGaps = outsideScalars(gaps, lenient.documents);
  if (realGaps.length < gaps.length) lenient = compose(withSpacesIn(text, realGaps), lexerIgnoringIndentation());
  return lenient.error ? strict : lenient;
}

/** What a document of the library's holds. */
export function rootOf({ contents }: Document.Parsed): WrittenNode | null {
  return contents && toWritten(contents);
}

function toWritten(node: ParsedNode): WrittenNode {
  const [start, end] = node.range;
  if (isAlias(node)) return { type: "alias", name: node.source, start, end };
  const { anchor, tag } = node;
  if (isScalar(node)) return { type: "scalar", form: node.type ?? "PLAIN", text: node.source, tag, anchor, start, end };
  const isFlow = Boolean(node.flow);
  if (!isMap(node)) return { type: "list", isFlow, items: node.items.map(toWritten), anchor, start, end };
  const pairs = node.items.map(({ key, value }): Pair => [toWritten(key), value && toWritten(value)]);
  return { type: "map", isFlow, pairs, anchor, start, end };
}

function scalarsOf(document: Document.Parsed): Scalar.Parsed[] {
  const scalars: Scalar.Parsed[] = [];
  visit(document, { Scalar: (_key, scalar) => void scalars.push(scalar as Scalar.Parsed) });
  return scalars;
}

function resolveEscapedApostrophes(document: Document.Parsed, text: string): void {
  const others = document.errors.filter(({ code, pos }) => code !== "BAD_DQ_ESCAPE" || !text.startsWith("\\'", pos[0]));
  if (others.length === document.errors.length) return;
  document.errors = others;
  for (const scalar of scalarsOf(document).filter(({ type }) => type === "QUOTE_DOUBLE")) {
    const source = text
      .slice(scalar.range[0], scalar.range[1])
      .replace(/\\./gs, (pair) => (pair === "\\'" ? "'" : pair));
    const { value } = CST.resolveAsScalar(
      { type: "double-quoted-scalar", offset: 0, indent: 0, source },
      true,
      () => {},
    );
    Object.assign(scalar, { value, source: value });
  }
}

type Gap = [start: number, end: number];

const VALUE_START = /^(?:[|>[{]|(?:"[^"]*"|'[^']*')$)/;
/** A key's colon, and any anchor or tag after it. */
const KEY_END = /:(?: +[&!]\S{0,200}){0,2}$/;

/** The line ends and comments between `key:` or a bare `-`, and a block, brackets or a quoted text in the same column. */
function gapsBeforeValues(text: string): Gap[] {
  const gaps: Gap[] = [];
  let key: { column: number; end: number } | undefined;
  for (const { 0: line, index } of text.matchAll(/^ *[^\s#].*/gm)) {
    const code = (line.split(/[ \t]#/, 1)[0] ?? "").trimEnd();
    const column = code.search(/\S/);
    if (column === key?.column && VALUE_START.test(code.slice(column))) gaps.push([key.end, index + column]);
    const keyColumn = /^(?: |- )*/.exec(code)?.[0].length ?? 0;
    key =
      KEY_END.test(code) || code.slice(keyColumn) === "-" ? { column: keyColumn, end: index + code.length } : undefined;
  }
  return gaps;
}

/** Brings each value onto its key's line, and leaves every offset as it was. */
function withSpacesIn(text: string, gaps: Gap[]): string {
  const parts = gaps.map(([start, end], at) => text.slice(gaps[at - 1]?.[1] ?? 0, start) + " ".repeat(end - start));
  return parts.join("") + text.slice(gaps.at(-1)?.[1] ?? 0);
}

/** A block of text may hold lines that only look like a key and its value. Gaps and scalars are in the text's order. */
function outsideScalars(gaps: Gap[], documents: Document.Parsed[]): Gap[] {
  const ranges = gaps.length === 0 ? [] : documents.flatMap(scalarsOf).map(({ range }) => range);
  let next = 0;
  return gaps.filter(([start]) => {
    while ((ranges[next]?.[1] ?? Infinity) <= start) next++;
    return (ranges[next]?.[0] ?? Infinity) >= start;
  });
}
