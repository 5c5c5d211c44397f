/** The `go.mod` format, after https://go.dev/ref/mod#go-mod-file. */
import { invalid } from "../../base/errors.ts";
import { lineAt, matchAt, type Range } from "../splice.ts";

/** A quoted word's range leaves out its quotes. */
export interface Word extends Range {
  text: string;
}

export interface Requirement {
  module: string;
  version: Word;
  indirect: boolean;
}

export interface Replacement {
  module: string;
  /** Absent when every version is replaced. */
  replaced: string | undefined;
  target: Word;
  /** Absent when the target is a folder. */
  version: Word | undefined;
}

export interface GoMod {
  go?: Word;
  requirements: Requirement[];
  replacements: Replacement[];
}

interface Line {
  words: Word[];
  comment: string;
}

const TOKEN = /[ \t\r]+|(\n|$)|\/\/([^\n]*)|"((?:[^"\\\n]|\\.)*)"|`([^`\n]*)`|([()]|(?:[^ \t\r\n()"`/]|\/(?![/*]))+)/y;
const PASSED_OVER = new Set(["module", "toolchain", "godebug", "exclude", "retract", "tool", "ignore"]);

function fail(text: string, offset: number, reason: string): never {
  throw invalid(`line ${lineAt(text, offset)} is not valid in a go.mod: ${reason}`);
}

function* linesOf(text: string): Generator<Line> {
  let line: Line = { words: [], comment: "" };
  for (let at = 0; ; ) {
    const [token, lineEnd, comment, quoted, raw, bare] =
      matchAt(TOKEN, text, at) ??
      fail(text, at, text[at] === "/" ? "comments start with //" : "a string is not closed");
    const word = bare ?? quoted ?? raw;
    const start = bare === undefined ? at + 1 : at;
    if (word !== undefined) line.words.push({ text: word, start, end: start + word.length });
    if (comment !== undefined) line.comment = comment.trim();
    if (lineEnd !== undefined) {
      yield line;
      if (lineEnd === "") return;
      line = { words: [], comment: "" };
    }
    at += token.length;
  }
}

export function parseGoMod(text: string): GoMod {
  const file: GoMod = { requirements: [], replacements: [] };
  let block: Word | undefined;
  for (const { words, comment } of linesOf(text)) {
    const [first, ...rest] = words;
    if (!first) continue;
    const after = rest.map((word) => word.text).join(" ");
    if (block && first.text === ")") {
      if (after) fail(text, first.start, 'expected the end of the line after ")"');
      block = undefined;
    } else if (block) add(block.text, first, words, comment);
    else if (after === "(") block = first;
    else if (after !== "( )") add(first.text, first, rest, comment);
  }
  return block ? fail(text, block.start, `"${block.text} (" is not closed`) : file;

  function add(verb: string, { start }: Word, words: Word[], comment: string): void {
    const expected = (form: string) => fail(text, start, `expected ${form}`);
    const [first, second] = words;
    if (verb === "go") {
      if (file.go) fail(text, start, 'it is the second "go" line');
      file.go =
        first && !second && /^[1-9]\d*\.\d+(\.\d+)?([a-z]+\d+)?$/.test(first.text) ? first : expected("go 1.23.0");
    } else if (verb === "require") {
      if (!first || !second || words.length > 2) expected("a module and its version");
      else file.requirements.push({ module: first.text, version: second, indirect: /^indirect($|;\s)/.test(comment) });
    } else if (verb === "replace") {
      file.replacements.push(replacementOf(words) ?? expected("module [version] => module version, or => folder"));
    } else if (!PASSED_OVER.has(verb)) fail(text, start, `unknown directive "${verb.slice(0, 40)}"`);
  }
}

function replacementOf(words: Word[]): Replacement | undefined {
  const arrow = words.findIndex(({ text }) => text === "=>");
  const [module, replaced] = words.slice(0, arrow);
  const [target, version, extra] = words.slice(arrow + 1);
  if (arrow < 1 || arrow > 2 || !module || !target || extra) return undefined;
  return { module: module.text, replaced: replaced?.text, target, version };
}
