import { type Guard, STEP_SIZES } from "../../model/guard.ts";
import type { Transition } from "../../model/kind.ts";
import { measureStep, type VersionStep } from "../../versions/step.ts";

export interface GuardResult {
  warnings: string[];
  /** Why the target must not be written. */
  refusal?: string;
}

/** Compares the old and new versions of a changed target with the limits of its guard. */
export function checkGuard(
  transitions: readonly Transition[],
  { downgrade = "warn", maxstep = "major" }: Guard = {},
): GuardResult {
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
  const tooLarge = steps.find(({ size }) => STEP_SIZES.indexOf(size) > STEP_SIZES.indexOf(maxstep));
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
