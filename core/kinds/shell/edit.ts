/** A target whose command completes an edit, as by refreshing a lock file. Both take effect, or neither. */
import { posix } from "node:path";
import { invalid } from "../../base/errors.ts";
import { trimLineEnds } from "../../base/text/lines.ts";
import type { InputContext, TargetOutcome } from "../../model/kind.ts";
import type { ShellCommand } from "../../workspace/types.ts";
import { checkVersionText, isDowngrade } from "../version/edit.ts";
import version from "../version/index.ts";
import type { VersionSpec } from "../version/spec.ts";
import type { Spec } from "./spec.ts";

/** What shells exit with when a program is not installed. */
const NOT_FOUND = 127;
const SHOWN_ERROR_LINES = 3;

export async function editThenRun(
  { locked, changedif }: Spec,
  edit: VersionSpec,
  commandOf: () => ShellCommand,
  context: InputContext,
): Promise<TargetOutcome> {
  const { workspace } = context;
  for (const { to } of edit.edits) checkVersionText(to);
  const original = await workspace.read(edit.file);
  const outcome = (await version.target?.(edit, context)) ?? {};
  const isLockBehind = locked && isDowngrade(context.input, edit.current ?? "");
  if (!original || !(outcome.transitions?.length || isLockBehind)) return outcome;

  const command = commandOf();
  const paths = (changedif?.spec?.files ?? []).map((file) => posix.join(command.workdir ?? "", file));
  const { exitCode, stdout, stderr } = await workspace.run(context.dryRun ? command : { ...command, rewrites: paths });
  if (exitCode === NOT_FOUND) {
    await workspace.write(edit.file, original);
    const message = `${edit.name ?? edit.file} ${context.input} is held back: ${trimLineEnds(stderr).split("\n").at(-1)}`;
    context.warn(message);
    return { result: "skipped", message };
  }
  context.log(stdout + stderr);
  if (exitCode !== 0) {
    const reason = trimLineEnds(stderr || stdout)
      .split("\n")
      .slice(-SHOWN_ERROR_LINES)
      .join("\n");
    throw invalid(
      `${edit.file} is left as it was, because the command exited with ${exitCode}${reason && `: ${reason}`}`,
    );
  }
  const [lockFile = edit.file] = paths;
  const inLock = [{ file: lockFile, at: edit.name, from: edit.current, to: context.input }];
  const transitions = outcome.transitions?.length ? outcome.transitions : inLock;
  if (!context.dryRun) return { transitions };
  return { result: "changed", transitions, message: `apply refreshes ${lockFile} for ${context.input}` };
}
