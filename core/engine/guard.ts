import * as z from "zod";
import type { Transition } from "../model/kind.ts";
import { measureStep, type VersionStep } from "../versions/step.ts";

const SIZES = ["patch", "minor", "major"] as const;

export const guard = z.object({
  downgrade: z
    .enum(["warn", "refuse", "allow"])
    .optional()
    .describe("What to do when the new version is lower than the file's. Default: warn."),
  maxstep: z
    .enum(SIZES)
    .optional()
    .describe("The largest change of version that the target may write. Default: major."),
});

export type Guard = z.infer<typeof guard>;

export interface Ruling {
  warnings: string[];
  /** Why the target must not be written. */
  refusal?: string;
}

/** Judges a changed target by the values that it replaces. */
export function judge(
  transitions: readonly Transition[],
  { downgrade = "warn", maxstep = "major" }: Guard = {},
): Ruling {
  const replaced = transitions.filter(({ derived }) => !derived);
  const steps = replaced.flatMap(({ file, from, to }) => {
    const step = from === undefined ? undefined : measureStep(from, to);
    return step ? [{ ...step, file }] : [];
  });
  const describe = ({ file, from, to }: VersionStep & { file: string }) => `${from} → ${to} in ${file}`;

  const downgrades = [...new Set(steps.filter(({ down }) => down).map(describe))];
  if (downgrade === "refuse" && downgrades.length > 0) {
    return { warnings: [], refusal: `${downgrades[0]} is a downgrade, which the target's guard refuses` };
  }
  const tooLarge = steps.find(({ size }) => SIZES.indexOf(size) > SIZES.indexOf(maxstep));
  if (tooLarge) {
    const refusal = `${describe(tooLarge)} is a ${tooLarge.size} step, and the target's guard allows ${maxstep} at most`;
    return { warnings: [], refusal };
  }
  const isNewValue = replaced.length > 0 && replaced.every(({ from }) => !from);
  if (steps.length === 0 && !isNewValue && (maxstep !== "major" || downgrade === "refuse")) {
    return { warnings: [], refusal: "the target's guard found no old and new version to compare" };
  }
  return { warnings: downgrade === "allow" ? [] : downgrades.map((step) => `downgrade: ${step}`) };
}
