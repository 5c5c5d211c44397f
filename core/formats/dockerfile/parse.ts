/** Splits a Dockerfile into instructions by Docker's rules for comments, continued lines and here-documents. */
import type { Range } from "../splice.ts";
import { View } from "../view.ts";
import { type Word, wordsOf } from "./words.ts";

export interface Instruction {
  /** In upper case. */
  keyword: string;
  /** The instruction as one line. The words' offsets count in it. */
  view: View;
  /** After the keyword and its `--flags`. */
  words: Word[];
  /** From 1. */
  line: number;
  isContinued: boolean;
  escapeCharacter: string;
}

interface Line extends Range {
  text: string;
}

const DIRECTIVE = /^\s*#\s*(syntax|escape|check)\s*=\s*(\S)/i;
const NO_CODE = /^\s*(#|$)/;
const HEREDOC = /^\d*<<(-?)([^<]*)$/;
const TAKES_HEREDOCS = new Set(["RUN", "COPY", "ADD", "ONBUILD"]);

function linesOf(text: string): Line[] {
  let next = 0;
  return text.split("\n").map((written) => {
    const start = next;
    const line = written.endsWith("\r") ? written.slice(0, -1) : written;
    next += written.length + 1;
    return { start, end: start + line.length, text: line };
  });
}

function escapeCharacterOf(lines: Line[]): string {
  for (const { text } of lines) {
    const [, name, value] = DIRECTIVE.exec(text) ?? [];
    if (!name) break;
    if (name.toLowerCase() === "escape" && value === "`") return value;
  }
  return "\\";
}

/** Gives a function that finds the line that ends a here-document, if there is one after `from`. */
function heredocEnds(lines: Line[]) {
  const withoutTabs = (text: string) => text.replace(/^\t+/, "");
  let last: Map<string, number>[] | undefined;
  return (name: string, skipsTabs: boolean, from: number): number => {
    // Without this index, each `<<` that ends nowhere, as in `$((1 << 2))`, would search the whole file.
    last ??= [String, withoutTabs].map((read) => new Map(lines.map(({ text }, index) => [read(text), index])));
    const limit = last[Number(skipsTabs)]?.get(name) ?? -1;
    for (let index = from + 1; index <= limit; index++) {
      const text = lines[index]?.text ?? "";
      if ((skipsTabs ? withoutTabs(text) : text) === name) return index;
    }
    return from;
  };
}

export function parseDockerfile(text: string): Instruction[] {
  const lines = linesOf(text);
  const escapeCharacter = escapeCharacterOf(lines);
  const endOfHeredoc = heredocEnds(lines);
  const instructions: Instruction[] = [];
  let pieces: Range[] = [];
  let first = 0;

  function finish(): Instruction | undefined {
    const view = new View(text, pieces);
    const isContinued = pieces.length > 1;
    pieces = [];
    const [head, ...rest] = wordsOf(view.text, escapeCharacter);
    if (!head) return undefined;
    const firstArgument = rest.findIndex((word) => !word.text.startsWith("--"));
    const words = firstArgument === -1 ? [] : rest.slice(firstArgument);
    instructions.push({ keyword: head.text.toUpperCase(), view, words, line: first + 1, isContinued, escapeCharacter });
    return instructions.at(-1);
  }

  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    if (!line || NO_CODE.test(line.text)) continue;
    if (pieces.length === 0) first = index;
    const code = line.text.trimEnd();
    const continues = code.at(-1) === escapeCharacter && code.at(-2) !== escapeCharacter;
    pieces.push({ start: line.start, end: line.start + code.length - Number(continues) });
    const instruction = continues ? undefined : finish();
    if (!instruction || !TAKES_HEREDOCS.has(instruction.keyword)) continue;
    for (const [position, word] of instruction.words.entries()) {
      const [opens, dash, attached] = HEREDOC.exec(word.text) ?? [];
      const name = opens && (attached || instruction.words[position + 1]?.text);
      if (name) index = endOfHeredoc(name.replace(/["'\\]/g, ""), dash === "-", index);
    }
  }
  if (pieces.length > 0) finish();
  return instructions;
}
