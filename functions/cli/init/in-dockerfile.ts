import { byMatcher } from "../../../core/formats/dockerfile/find.ts";
import { type Instruction, parseDockerfile } from "../../../core/formats/dockerfile/parse.ts";
import { baseOf, pairsOf, type Slot } from "../../../core/formats/dockerfile/slots.ts";
import { type Place, readValue } from "./place.ts";

function slotsOf(instruction: Instruction): Slot[] {
  const base = baseOf(instruction);
  if (base) return [base.version];
  return /^(ARG|ENV|LABEL)$/.test(instruction.keyword) ? pairsOf(instruction).map(({ value }) => value) : [];
}

export function placesInDockerfile(text: string, known: ReadonlySet<string>): Place[] {
  const instructions = parseDockerfile(text);
  return instructions.flatMap(slotsOf).flatMap(({ instruction: { keyword, line }, name, value }) => {
    const read = value ? readValue(value, known) : undefined;
    if (!read) return [];
    const reached = byMatcher({ keyword, matcher: name, skipsUnset: true })(instructions);
    // A matcher also reaches longer names and other stages. Where those differ, the line's own text is the safer guide.
    if (reached.some((slot) => slot.name !== name || slot.value !== value)) return [];
    // A later stage's bare `ARG NAME` inherits the value, and must stay bare.
    const instruction = { keyword, matcher: name, ...(keyword === "ARG" && { ignoreunsetvalue: true }) };
    const target = () => ({ kind: "dockerfile", transformers: read.transformers, spec: { instruction } });
    return [{ line, key: name, value, version: read.version, context: "", group: `${keyword} ${name}`, target }];
  });
}
