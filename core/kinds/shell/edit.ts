/** A target whose command completes an edit, as by refreshing a lock file. Both take effect, or neither. */
import { posix } from "node:path";
import { invalid } from "../../base/errors.ts";
import { trimLineEnds } from "../../base/text/lines.ts";
import type { InputContext, TargetOutcome } from "../../model/kind.ts";
import type { ShellCommand } from "../../workspace/types.ts";
import { checkVersionText, isDowngrade, newText } from "../version/edit.ts";
import version from "../version/index.ts";
import type { VersionSpec } from "../version/spec.ts";
import type { Spec } from "./spec.ts";

/** What shells exit with when a program is not installed. */
const NOT_FOUND = 127;
const SHOWN_ERROR_LINES = 3;

const isLockBehind = ({ current = "" }: VersionSpec, input: string) => isDowngrade(input, current);

export function isUpToDate(edit: VersionSpec, locked: boolean | undefined, input: string): boolean {
  if (isDowngrade(edit.current, input)) return true;
  return edit.edits.every((one) => newText(one) === one.from) && !(locked && isLockBehind(edit, input));
}

export async function editThenRun(
  { locked, pin, changedif }: Spec,
  edit: VersionSpec,
  commandOf: () => ShellCommand,
  context: InputContext,
): Promise<TargetOutcome> {
  const { workspace } = context;
  for (const { to } of edit.edits) checkVersionText(to);
  const original = await workspace.read(edit.file);
  const outcome = (await version.target?.(edit, context)) ?? {};
  const edited = await workspace.read(edit.file);
  if (!original || !edited || !(outcome.transitions?.length || (locked && isLockBehind(edit, context.input))))
    return outcome;

  const command = commandOf();
  const paths = (changedif?.spec?.files ?? []).map((file) => posix.join(command.workdir ?? "", file));
  const run = (RANGE: string) =>
    workspace.run({ ...command, env: { ...command.env, RANGE }, ...(!context.dryRun && { rewrites: paths }) });
  const [range = ""] = edit.edits.map(newText);
  const exact = pin === undefined || context.dryRun ? range : pin + context.input;
  if (exact !== range) {
    await workspace.write(edit.file, original);
    await version.target?.(
      { ...edit, edits: edit.edits.map(({ form, ...place }) => ({ ...place, to: exact })) },
      context,
    );
  }
  let { exitCode, stdout, stderr } = await run(exact);
  if (exitCode === NOT_FOUND) {
    await workspace.write(edit.file, original);
    const message = `${edit.name ?? edit.file} ${context.input} is held back: ${trimLineEnds(stderr).split("\n").at(-1)}`;
    context.warn(message);
    return { result: "skipped", message };
  }
  if (exact !== range && exitCode === 0) {
    await workspace.write(edit.file, edited);
    ({ exitCode, stdout, stderr } = await run(range));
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
  // Some tools sort or reformat the file that they read.
  if (!paths.includes(edit.file)) await workspace.write(edit.file, edited);
  const [lockFile = edit.file] = paths;
  const inLock = [{ file: lockFile, at: edit.name, from: edit.current, to: context.input }];
  const transitions = outcome.transitions?.length ? outcome.transitions : inLock;
  if (!context.dryRun) return { transitions };
  return { result: "changed", transitions, message: `apply refreshes ${lockFile} for ${context.input}` };
}
