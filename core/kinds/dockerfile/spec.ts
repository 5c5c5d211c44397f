import * as z from "zod";
import { byPosition } from "../../formats/dockerfile/find.ts";
import type { SpecProblem, Usage } from "../../model/kind.ts";
import { hasPlaceholder } from "../../model/placeholders.ts";
import { checkFiles, checkSyntax, fileFields, flag, text } from "../files/spec.ts";

const matcher = z.object({
  keyword: z.string().describe("FROM, ARG, ENV or LABEL, in any case."),
  matcher: z.string().describe("For FROM, the image without its tag. For the others, a name or the start of one."),
  ignoreunsetvalue: flag("Passes over names that have no value, such as a bare ARG."),
});

export const spec = z.object({
  ...fileFields,
  instruction: z
    .union([z.string(), matcher], { error: "must be a keyword and a matcher, or a position such as ENV[1][0]" })
    .describe("A keyword and a matcher, or a position: ENV[1][0] is the first argument of the second ENV."),
  stage: text("With a matcher: looks only in the stage that has this AS name."),
  value: text("What a condition expects at a position, or what a target writes when no source gives a value."),
});

export type Spec = z.infer<typeof spec>;

export function check(spec: Spec, usage: Usage): SpecProblem[] {
  const { instruction } = spec;
  const problems = checkFiles(spec, usage);
  if (typeof instruction === "string") return [...problems, ...checkSyntax(["instruction"], instruction, byPosition)];
  if (/^(from|arg|env|label)$/i.test(instruction.keyword) || hasPlaceholder(instruction.keyword)) return problems;
  const message = "must be FROM, ARG, ENV or LABEL; for others, give a position such as USER[0][0]";
  return [...problems, { path: ["instruction", "keyword"], message }];
}
