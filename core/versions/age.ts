import * as z from "zod";
import { messageOf } from "../base/errors.ts";
import { parseDuration } from "./time/duration.ts";

function duration(description: string) {
  return z
    .string()
    .superRefine((text, context) => {
      try {
        if (text && parseDuration(text) < 0) context.addIssue({ code: "custom", message: "must not be negative" });
      } catch (error) {
        context.addIssue({ code: "custom", message: messageOf(error) });
      }
    })
    .optional()
    .describe(description);
}

export const age = z
  .object({
    minimum: duration("Leaves out what is newer than this, such as 7d. Units: h, d, w, mo, y."),
    maximum: duration("Leaves out what is older than this."),
  })
  .refine(({ minimum, maximum }) => !minimum || !maximum || parseDuration(minimum) <= parseDuration(maximum), {
    message: "minimum is above maximum, so no version could pass",
    when: ({ issues }) => issues.length === 0,
  })
  .describe("Limits the age of the versions to choose from.");

export type Age = z.infer<typeof age>;

export function withinAge(dateMs: number, limits: Age | undefined, now: number): boolean {
  const elapsed = now - dateMs;
  if (limits?.minimum && elapsed < parseDuration(limits.minimum)) return false;
  return !(limits?.maximum && elapsed > parseDuration(limits.maximum));
}
