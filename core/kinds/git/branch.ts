import * as z from "zod";
import { text } from "../../model/fields.ts";
import { defineKind } from "../../model/kind.ts";
import { checkSought, sought } from "../fields.ts";
import { checkSourceBranch, ensureRef, hasRef, placeOf, refFields, refSource } from "./refs.ts";

export default defineKind({
  summary: "Finds, checks or creates a git branch.",
  spec: z.object({
    ...refFields,
    branch: text("The branch that a condition looks for, or a target creates. Default: its source's value."),
  }),
  check: (step, usage) => [...checkSought("branch", step.branch, usage), ...checkSourceBranch(step, usage)],
  reach: () => "process",

  source: (step, context) => refSource("branch", step, context),

  async condition(step, context) {
    return hasRef("branch", sought("branch", step.branch, context), await context.git(placeOf(step)));
  },

  target: (step, context) => ensureRef({ type: "branch", name: step.branch || context.input }, step, context),
});
