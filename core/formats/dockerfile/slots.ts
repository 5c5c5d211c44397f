/** The places in an instruction that hold a value. */
import { invalid } from "../../base/errors.ts";
import { json } from "../json/parse.ts";
import type { Range } from "../splice.ts";
import type { Instruction } from "./parse.ts";
import { quoteLike, unquote, type Word } from "./words.ts";

/** Its offsets count in the instruction's view. */
export interface Slot extends Range {
  instruction: Instruction;
  /** The variable, label or image that the value belongs to. */
  name: string;
  value: string;
  /** What stands in the range when the slot holds `value`. */
  write(value: string): string;
}

export interface Pair {
  name: Slot;
  value: Slot;
}

export interface Base {
  /** The tag and the digest. */
  version: Slot;
  /** In lower case, as Docker compares it. */
  stage: string | undefined;
}

/** Whether the slot has the value, which may come with its quotes. */
export function holds({ instruction, start, end, value }: Slot, wanted: string): boolean {
  return value === wanted || instruction.view.text.slice(start, end) === wanted;
}

const VARIABLE = /\$\{[^${}]*\}/g;
const MAY_BE_JSON = new Set(["RUN", "CMD", "ENTRYPOINT", "SHELL", "COPY", "ADD", "VOLUME", "HEALTHCHECK"]);
const TAKES_WORDS = new Set(["FROM", "ARG", "EXPOSE", "COPY", "ADD", "VOLUME"]);

function verbatim(instruction: Instruction, { start, end }: Range): Slot {
  const value = instruction.view.text.slice(start, end);
  return { instruction, start, end, name: instruction.keyword, value, write: (next) => next };
}

function quotable(instruction: Instruction, range: Range, name: string, before = ""): Slot {
  const { escapeCharacter } = instruction;
  const slot = verbatim(instruction, range);
  const write = (next: string) => before + quoteLike(slot.value, next, escapeCharacter);
  return { ...slot, name, value: unquote(slot.value, escapeCharacter), write };
}

/** Docker has no comments after an instruction, but people write them and Updatecli allows them. */
function beforeComment(words: Word[]): Word[] {
  const comment = words.findIndex(({ text }) => text.startsWith("#"));
  return comment === -1 ? words : words.slice(0, comment);
}

/** The `name=value` pairs of an `ARG`, `ENV` or `LABEL`, or its one `name value`. */
export function pairsOf(instruction: Instruction): Pair[] {
  const words = beforeComment(instruction.words);
  function pair(nameRange: Range, valueRange: Range, before?: string): Pair {
    const name = quotable(instruction, nameRange, instruction.keyword);
    return { name, value: quotable(instruction, valueRange, name.value, before) };
  }
  const [first, second] = words;
  const hasNoSign = (word: Word) => !word.text.includes("=");
  const isSpaced = instruction.keyword !== "ARG" || (words.length === 2 && words.every(hasNoSign));
  if (first && second && hasNoSign(first) && isSpaced) {
    return [pair(first, { start: second.start, end: words.at(-1)?.end ?? second.end })];
  }
  return words.map(({ start, end, text }) => {
    const sign = start + text.indexOf("=");
    if (sign < start) return pair({ start, end }, { start: end, end }, "=");
    return pair({ start, end: sign }, { start: sign + 1, end });
  });
}

/** Variables such as `${TAG:-1}` hold characters that would be taken for separators. */
const masked = (text: string) => text.replace(VARIABLE, (variable) => "x".repeat(variable.length));

function writeVersion(value: string): string {
  if (value === "" || !/^[^\s:/@"'\\`]*(@[\w$:+.=-]+)?$/.test(masked(value))) {
    throw invalid(`"${value}" is not a tag, tag@digest or @digest`);
  }
  // The usual way to a file that no longer builds: a release such as v1.28.5+k3s1, whose image has a dash there.
  const [stray] = /^[.-]|[^\w.$-]/.exec(masked(value).replace(/@.*/, "")) ?? [];
  if (stray)
    throw invalid(`"${value}" is not a tag: Docker allows no "${stray}" there; a replacer transformer can change it`);
  return value.startsWith("@") ? value : `:${value}`;
}

export function baseOf(instruction: Instruction): Base | undefined {
  const [image, as, stage] = instruction.words;
  if (instruction.keyword !== "FROM" || !image) return undefined;
  const quotes = /^(["']).*\1$/.test(image.text) ? 1 : 0;
  const reference = image.text.slice(quotes, image.text.length - quotes);
  const [tagged = ""] = masked(reference).split("@");
  const colon = tagged.indexOf(":", tagged.lastIndexOf("/") + 1);
  const name = reference.slice(0, colon === -1 ? tagged.length : colon);
  const range = { start: image.start + quotes + name.length, end: image.end - quotes };
  const value = reference.slice(name.length).replace(/^:/, "");
  return {
    version: { ...range, instruction, name, value, write: writeVersion },
    stage: as?.text.toUpperCase() === "AS" ? stage?.text.toLowerCase() : undefined,
  };
}

function jsonItems(instruction: Instruction, { start, end }: Range): Slot[] | undefined {
  const text = instruction.view.text.slice(start, end);
  if (!MAY_BE_JSON.has(instruction.keyword) || !text.startsWith("[")) return undefined;
  try {
    JSON.parse(text);
  } catch {
    // Docker then takes it for a shell command, as in `RUN [ -f x ]`.
    return undefined;
  }
  return json.parse(text).children.map(([, item]) => ({
    ...verbatim(instruction, { start: start + item.start, end: start + item.end }),
    value: item.text,
    write: (next) => JSON.stringify(next),
  }));
}

/** The arguments as Docker's parser numbers them. It counts the `=` of a pair too, after the value. */
export function argumentsOf(instruction: Instruction): (Slot | undefined)[] {
  const { keyword, words } = instruction;
  if (keyword === "ENV" || keyword === "LABEL") {
    return pairsOf(instruction).flatMap(({ name, value }) => [name, value, undefined]);
  }
  const each = (chosen: Word[]) => chosen.map((word) => verbatim(instruction, word));
  const leading = each(words.slice(0, keyword === "HEALTHCHECK" ? 1 : 0));
  const [first, last] = [words[leading.length], words.at(-1)];
  if (!first || !last) return leading;
  const rest = { start: first.start, end: last.end };
  const plain = TAKES_WORDS.has(keyword) ? each(words) : [verbatim(instruction, rest)];
  return [...leading, ...(jsonItems(instruction, rest) ?? plain)];
}
