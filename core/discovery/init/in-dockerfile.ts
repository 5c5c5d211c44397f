import { type Instruction, parseDockerfile } from "../../formats/dockerfile/parse.ts";
import { baseOf, pairsOf, type Slot } from "../../formats/dockerfile/slots.ts";
import { type Place, readValue } from "./place.ts";

function slotsOf(instruction: Instruction): Slot[] {
  const base = baseOf(instruction);
  if (base) return [base.version];
  const pairs = /^(ARG|ENV|LABEL)$/.test(instruction.keyword) ? pairsOf(instruction) : [];
  return pairs.map(({ value }) => value).filter(({ value }) => value !== "");
}

const groupOf = ({ instruction, name }: Slot) => `${instruction.keyword} ${name}`;

/** A matcher also matches in other stages and longer names, so a target for one of these would change too much. */
function ambiguousGroups(slots: Slot[]): Set<string> {
  const values = new Map(slots.map((slot) => [groupOf(slot), slot.value]));
  const differing = slots.filter((slot) => values.get(groupOf(slot)) !== slot.value).map(groupOf);
  const sorted = [...values.keys()].sort();
  const prefixes = sorted.filter((group, at) => !group.startsWith("FROM ") && sorted[at + 1]?.startsWith(group));
  return new Set([...differing, ...prefixes]);
}

export function placesInDockerfile(text: string, known: ReadonlySet<string>): Place[] {
  const slots = parseDockerfile(text).flatMap(slotsOf);
  const unsafe = ambiguousGroups(slots);
  return slots.flatMap((slot) => {
    const { name, value } = slot;
    const { keyword, line } = slot.instruction;
    const group = groupOf(slot);
    const read = value && !unsafe.has(group) ? readValue(value, known) : undefined;
    if (!read) return [];
    // A later stage's bare `ARG NAME` inherits the value, and must stay bare.
    const instruction = { keyword, matcher: name, ...(keyword !== "FROM" && { ignoreunsetvalue: true }) };
    const target = () => ({ kind: "dockerfile", transformers: read.transformers, spec: { instruction } });
    return [{ line, key: name, value, version: read.version, context: "", group, target }];
  });
}
