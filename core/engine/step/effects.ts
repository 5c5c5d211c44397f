/** Decides what becomes of the files that a step wrote. */

import type { Guard } from "../../model/guard.ts";
import type { TargetOutcome } from "../../model/kind.ts";
import type { FileChange } from "../../workspace/staged.ts";
import type { ChangeSet } from "../../workspace/types.ts";
import type { RunOptions, StepResult } from "../types.ts";
import { type Location, WORKING_DIRECTORY } from "../workspaces.ts";
import type { PreparedStep } from "./context.ts";
import { checkGuard } from "./guard.ts";

const asChangeSet = (files: FileChange[]): ChangeSet => new Map(files.map(({ path, after }) => [path, after]));

/** Files that any step writes in the working directory stay. On a branch, only a changed target's do. */
export async function keepSideEffects(
  { workspace }: PreparedStep,
  { key }: Location,
): Promise<Pick<StepResult, "changes">> {
  const files = key === WORKING_DIRECTORY ? await workspace.changes() : [];
  return files.length > 0 ? { changes: asChangeSet(files) } : {};
}

export async function finishTarget(
  mode: RunOptions["mode"],
  guard: Guard | undefined,
  outcome: TargetOutcome,
  prepared: PreparedStep,
  location: Location,
): Promise<StepResult> {
  const { message, transitions = [], refs = [] } = outcome;
  const files = await prepared.workspace.changes();
  const hasEffect = files.length > 0 || refs.length > 0;
  const applying = mode === "apply";
  const onBranch = location.key !== WORKING_DIRECTORY;
  const status = outcome.result ?? (hasEffect ? "changed" : "success");

  if (status !== "changed") {
    const dropped = onBranch && files.length > 0;
    const warnings = dropped ? [`the step reported no change, so its edit of ${files[0]?.path} is not committed`] : [];
    return { status, message, warnings, ...(await keepSideEffects(prepared, location)) };
  }
  if (onBranch && applying && !hasEffect) {
    return { status: "success", message, warnings: ["the step reported a change, but no file differs"] };
  }

  const { warnings, refusal } = checkGuard(transitions, guard);
  if (refusal) return { status: "unmet", message: refusal, warnings: [refusal] };

  const { unifiedDiff } = await import("./diff.ts");
  const diffs = files.map((file) => ({ file: file.path, diff: unifiedDiff(file) }));
  const result: StepResult = { status, message, warnings, transitions, refs, diffs };
  if (!applying || !prepared.tree.save) return { ...result, changes: asChangeSet(files) };
  await prepared.tree.save(asChangeSet(files));
  return result;
}
