import { invalid } from "../../base/errors.ts";
import type { Instruction } from "./parse.ts";
import { argumentsOf, baseOf, pairsOf, type Slot } from "./slots.ts";
import { unquote } from "./words.ts";

export type Finder = (instructions: Instruction[]) => Slot[];

export interface Matcher {
  keyword: string;
  matcher: string;
  stage?: string | undefined;
  skipsUnset?: boolean | undefined;
}

/** `ENV[1][0]` is the first argument of the second `ENV`. */
export function byPosition(position: string): Finder {
  const [, keyword, nth = 0, argument = 0] = /^([a-z]+)(?:\[(\d+)\]\[(\d+)\])?$/i.exec(position) ?? [];
  if (!keyword) throw invalid(`"${position}" is not a keyword, or a position such as ENV[1][0]`);
  const wanted = keyword.toUpperCase();
  return (instructions) => {
    const instruction = instructions.filter((one) => one.keyword === wanted)[Number(nth)];
    const slot = instruction && argumentsOf(instruction)[Number(argument)];
    return slot ? [slot] : [];
  };
}

/**
 * Updatecli matches the start of a name, but sees only lines of one simple pair. Elsewhere the whole name must match,
 * so that a short matcher reaches nothing new.
 */
function matchingValues(instruction: Instruction, written: string): Slot[] {
  const matcher = unquote(written, instruction.escapeCharacter);
  const values = pairsOf(instruction).map(({ value }) => value);
  const isSimple = values.length === 1 && !instruction.isContinued;
  return values.filter(
    ({ name, value }) => name === matcher || (isSimple && name.startsWith(matcher) && !/\s/.test(value)),
  );
}

export function byMatcher({ keyword, matcher, stage, skipsUnset }: Matcher): Finder {
  return (instructions) => {
    const earlierStages = new Set<string | undefined>();
    let current: string | undefined;
    return instructions.flatMap((instruction) => {
      const base = baseOf(instruction);
      if (base) {
        earlierStages.add(current);
        current = base.stage;
      }
      if (instruction.keyword !== keyword || (stage && stage.toLowerCase() !== current)) return [];
      if (keyword !== "FROM") return matchingValues(instruction, matcher).filter(({ value }) => value || !skipsUnset);
      if (base?.version.name !== matcher) return [];
      // `FROM node` after `FROM node:22 AS node` builds on that stage; a tag would make it another image.
      return base.version.value === "" && earlierStages.has(matcher.toLowerCase()) ? [] : [base.version];
    });
  };
}

/**
 * The match that a source reads: the last, and one with the matcher's very name before any longer name.
 * A bare `ARG NAME` takes its value from a declaration before it, as in Docker.
 */
export function slotToRead(instructions: Instruction[], matcher: Matcher): Slot | undefined {
  const matches = byMatcher(matcher)(instructions);
  const isExact = ({ name, instruction }: Slot) => name === unquote(matcher.matcher, instruction.escapeCharacter);
  const last = matches.findLast(isExact) ?? matches.at(-1);
  if (!last || matcher.keyword !== "ARG" || !isBare(last)) return last;

  const stageOf = ({ instruction }: Slot) =>
    instructions.findLast((one) => one.keyword === "FROM" && one.line < instruction.line);
  const earlier = byMatcher({ ...matcher, stage: undefined })(instructions).filter(
    (slot) => slot.name === last.name && slot.instruction.line < last.instruction.line && !isBare(slot),
  );
  const firstStage = instructions.find(({ keyword }) => keyword === "FROM")?.line ?? Infinity;
  const [latest, global] = [earlier.at(-1), earlier.findLast(({ instruction }) => instruction.line < firstStage)];
  return (latest && stageOf(latest) === stageOf(last) ? latest : (global ?? latest)) ?? last;
}

const isBare = ({ instruction, start, end }: Slot) => start === end && instruction.view.text[start - 1] !== "=";
