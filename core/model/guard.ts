import * as z from "zod";

/** Smallest first. */
export const STEP_SIZES = ["patch", "minor", "major"] as const;

export const guard = z.object({
  downgrade: z
    .enum(["warn", "refuse", "allow"])
    .optional()
    .describe("What to do when the new version is lower than the file's. Default: warn."),
  maxstep: z
    .enum(STEP_SIZES)
    .optional()
    .describe("The largest change of version that the target may write. Default: major."),
});

export type Guard = z.infer<typeof guard>;
