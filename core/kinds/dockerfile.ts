import * as z from "zod";
import { notFound } from "../base/errors.ts";
import { trimLineEnds } from "../base/text/lines.ts";
import { setSlots } from "../formats/dockerfile/edit.ts";
import { byMatcher, byPosition, type Finder, type Matcher, slotToRead } from "../formats/dockerfile/find.ts";
import { parseDockerfile } from "../formats/dockerfile/parse.ts";
import { holds } from "../formats/dockerfile/slots.ts";
import { flag, text } from "../model/fields.ts";
import type { SpecProblem, Usage } from "../model/kind.ts";
import { defineKind, type InputContext } from "../model/kind.ts";
import { hasPlaceholder } from "../model/placeholders.ts";
import { editFiles } from "./files/edit.ts";
import { allEqual, presence, readOneFile, testEveryFile } from "./files/read.ts";
import { checkFiles, checkSyntax, fileFields, reachOfFiles } from "./files/spec.ts";

const matcher = z.object({
  keyword: z.string().describe("FROM, ARG, ENV or LABEL, in any case."),
  matcher: z.string().describe("For FROM, the image without its tag. For the others, a name or the start of one."),
  ignoreunsetvalue: flag("Passes over names that have no value, such as a bare ARG."),
});

const spec = z.object({
  ...fileFields,
  instruction: z
    .union([z.string(), matcher], { error: "must be a keyword and a matcher, or a position such as ENV[1][0]" })
    .describe("A keyword and a matcher, or a position: ENV[1][0] is the first argument of the second ENV."),
  stage: text("With a matcher: looks only in the stage that has this AS name."),
  value: text("What a condition expects at a position, or what a target writes when no source gives a value."),
});

type Spec = z.infer<typeof spec>;

function check(spec: Spec, usage: Usage): SpecProblem[] {
  const { instruction } = spec;
  const problems = checkFiles(spec, usage);
  if (typeof instruction === "string") return [...problems, ...checkSyntax(["instruction"], instruction, byPosition)];
  if (/^(from|arg|env|label)$/i.test(instruction.keyword) || hasPlaceholder(instruction.keyword)) return problems;
  const message = "must be FROM, ARG, ENV or LABEL; for others, give a position such as USER[0][0]";
  return [...problems, { path: ["instruction", "keyword"], message }];
}

function keywordOf({ instruction }: Spec): string {
  return (typeof instruction === "string" ? instruction.replace(/\[.*/, "") : instruction.keyword).toUpperCase();
}

function matcherOf(spec: Spec, { matcher, ignoreunsetvalue }: Exclude<Spec["instruction"], string>): Matcher {
  return { keyword: keywordOf(spec), matcher, stage: spec.stage, skipsUnset: ignoreunsetvalue };
}

function finderOf(spec: Spec): Finder {
  const { instruction } = spec;
  return typeof instruction === "string" ? byPosition(instruction) : byMatcher(matcherOf(spec, instruction));
}

function describe(spec: Spec): string {
  const { instruction, stage } = spec;
  if (typeof instruction === "string") return instruction;
  return `${keywordOf(spec)} ${instruction.matcher}${stage ? ` in the stage "${stage}"` : ""}`;
}

function valueToWrite(spec: Spec, { input, warn }: InputContext): string {
  if (input && spec.value && input !== spec.value) {
    warn("value is ignored, as in Updatecli, because a source gives one; set disablesourceinput: true to write it");
  }
  return trimLineEnds(input || spec.value || "");
}

export default defineKind<Spec>({
  summary: "Reads, checks or sets an image's tag, an ARG, an ENV or a LABEL in Dockerfiles.",
  spec,
  check,
  reach: reachOfFiles,

  source: (spec, context) =>
    readOneFile(spec, context, (text) => {
      const { instruction } = spec;
      const instructions = parseDockerfile(text);
      const isPosition = typeof instruction === "string";
      const slot = isPosition
        ? byPosition(instruction)(instructions)[0]
        : slotToRead(instructions, matcherOf(spec, instruction));
      if (!slot && isPosition) throw notFound(`there is no ${describe(spec)}`);
      if (!slot) context.warn(`there is no ${describe(spec)}, so the value is empty`);
      else if (slot.value === "" && keywordOf(spec) !== "FROM") context.warn(`${describe(spec)} has no value`);
      if (!slot || isPosition || keywordOf(spec) !== "FROM") return { value: slot?.value ?? "" };
      return { value: slot.name + slot.write(slot.value || "latest") };
    }),

  condition: (spec, context) =>
    testEveryFile(spec, context, (text) => {
      const [slot] = finderOf(spec)(parseDockerfile(text));
      if (!slot || !spec.value || typeof spec.instruction !== "string") return presence(describe(spec), Boolean(slot));
      return allEqual(describe(spec), [holds(slot, spec.value) ? spec.value : slot.value], spec.value);
    }),

  async target(spec, context) {
    const value = valueToWrite(spec, context);
    const find = finderOf(spec);
    const { transitions } = await editFiles(spec, context, value, (text) => {
      const instructions = parseDockerfile(text);
      const names = new Set(find(instructions).map(({ name }) => name));
      if (names.size === 0) throw notFound(`there is no ${describe(spec)}`);
      if (names.size > 1) context.warn(`${describe(spec)} matches several names: ${[...names].join(", ")}`);
      return setSlots(text, instructions, find, value);
    });
    return { transitions };
  },
});
