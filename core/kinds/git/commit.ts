import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import { text } from "../../model/fields.ts";
import { defineKind } from "../../model/kind.ts";
import { checkSought, sought } from "../fields.ts";
import { placeFields, placeOf } from "./refs.ts";

export default defineKind({
  summary: "Finds a branch's newest commit, or checks that a commit exists.",
  spec: z.object({
    ...placeFields,
    branch: text("The branch whose commit a source gives. Default: the one that is checked out."),
    hash: text("The commit that a condition looks for. Default: its source's value."),
  }),
  check: (step, usage) => checkSought("hash", step.hash, usage),
  reach: () => "process",

  async source(step, context) {
    const view = await context.git(placeOf(step));
    const value = await view.head(step.branch || undefined);
    if (value) return { value };
    throw new BumplineError("not-found", `${view.name} has no ${step.branch ? `branch "${step.branch}"` : "commit"}`);
  },

  async condition(step, context) {
    const hash = sought("hash", step.hash, context);
    const view = await context.git(placeOf(step));
    const met = /^[0-9a-f]{4,64}$/i.test(hash) && (await view.hasCommit(hash));
    return { met, message: `${view.name} has ${met ? "the" : "no"} commit ${hash}` };
  },
});
