import { invalid } from "../../base/errors.ts";
import { UNPRINTABLE } from "../literals.ts";
import { applySplices, type Edit, type Splice, trimSplice, verifyEdit } from "../splice.ts";
import type { Finder } from "./find.ts";
import { type Instruction, parseDockerfile } from "./parse.ts";
import { holds, type Slot } from "./slots.ts";

function spliceOf({ instruction: { view }, start, end, write }: Slot, value: string): Splice {
  const core = trimSplice(view.text, { start, end, text: write(value) });
  const to = view.locate(core.end, core.end === start && start < end ? "after" : "before");
  return { start: Math.min(view.locate(core.start, "after"), to), end: to, text: core.text };
}

/** Sets what `find` chooses among `instructions`, the parsed `text`. */
export function setSlots(text: string, instructions: Instruction[], find: Finder, value: string): Edit {
  if (UNPRINTABLE.test(value.replaceAll("\t", ""))) {
    throw invalid("a value with a line break or a control character cannot be written into a Dockerfile");
  }
  const slots = find(instructions);
  const stale = slots.filter((slot) => !holds(slot, value));
  if (stale.length === 0) return { text, changes: [] };
  const edited = applySplices(
    text,
    stale.map((slot) => spliceOf(slot, value)),
  );
  verifyEdit(() => {
    const after = parseDockerfile(edited);
    const found = find(after);
    const keywords = (all: Instruction[]) => all.map(({ keyword }) => keyword).join();
    return (
      keywords(after) === keywords(instructions) &&
      found.length === slots.length &&
      found.every((slot) => holds(slot, value))
    );
  });
  return { text: edited, changes: stale.map((slot) => ({ at: slot.name, from: slot.value, to: value })) };
}
