import { posix } from "node:path";
import { invalid } from "../../base/errors.ts";
import { trimLineEnds } from "../../base/text/lines.ts";
import { looksSecret } from "../../base/text/masker.ts";
import { defineKind, type Role, type StepContext } from "../../model/kind.ts";
import { checkPlaceholder, withInput } from "./input.ts";
import { check, exitCodesOf, type Spec, spec, timeoutOf } from "./spec.ts";
import { didNotFinish, echoWarning, missingPrograms, returnWarning } from "./warnings.ts";

const INHERITED =
  process.platform === "win32"
    ? ["PATH", "PSModulePath", "PSModuleAnalysisCachePath", "PATHEXT", "TEMP", "HOME", "USERPROFILE", "PROFILE"]
    : ["PATH", "HOME", "USER", "LOGNAME", "SHELL", "LANG", "LC_ALL"];

function environmentOf({ environments }: Spec, role: Role, context: StepContext): Record<string, string> {
  const listed = environments ?? INHERITED.map((name) => ({ name, value: undefined }));
  const variables = listed.map(({ name, value }) => {
    const inherited = Object.hasOwn(context.env, name) ? context.env[name] : undefined;
    if (environments && value === undefined && inherited === undefined) context.warn(`${name} is not set`);
    if (looksSecret(name, value || inherited)) context.hide(value || inherited || "");
    return [name, value || inherited || ""];
  });
  return { ...Object.fromEntries(variables), UPDATECLI_PIPELINE_STAGE: role, DRY_RUN: String(context.dryRun) };
}

const shellOf = ({ shell }: Spec) => (shell?.trim() ? shell.trim().split(/\s+/) : undefined);

async function run(step: Spec, role: Role, context: StepContext, input = "") {
  const shell = shellOf(step);
  const script = withInput(step.command, shell, input);
  const watched = step.changedif?.kind === "file/checksum" ? (step.changedif.spec?.files ?? []) : [];
  const readWatched = (file: string) =>
    context.workspace.read(posix.isAbsolute(file) ? file : posix.join(step.workdir ?? "", file));
  const before = await Promise.all(watched.map(readWatched));

  const env = environmentOf(step, role, context);
  const echo = shell || process.platform === "win32" ? undefined : echoWarning(script.script, env);
  if (echo) context.warn(echo);
  // Updatecli runs the input as a command of its own there, and file/checksum hides that this fails.
  if (watched.length > 0 && /(?<!\\)\n$/.test(step.command) && script.script !== step.command) {
    context.warn(
      "the source's value is an argument of the block's last command; if it is not meant to be, set disablesourceinput: true",
    );
  }

  context.log(`$ ${script.script.trimEnd()}\n`);
  const { exitCode, stdout, stderr } = await context.workspace.run({
    ...script,
    shell,
    workdir: step.workdir,
    env,
    timeoutMs: timeoutOf(step),
  });
  if (role !== "source" || exitCode !== 0) context.log(stdout);
  context.log(stderr);

  const strayReturn = returnWarning(stderr);
  if (strayReturn) context.warn(strayReturn);

  const lastError = trimLineEnds(stderr).split("\n").at(-1);
  const exitMessage = `the command exited with ${exitCode}${lastError ? `: ${lastError}` : ""}`;
  if (step.changedif?.kind === "file/checksum" && exitCode !== 0) {
    if (didNotFinish(exitCode)) throw invalid(exitMessage);
    context.warn(`${exitMessage}; file/checksum goes by the files alone`);
  }
  // With 127, the step's outcome says so already.
  if (exitCode !== 127) for (const name of missingPrograms(stderr)) context.warn(`the program ${name} was not found`);

  const changedFiles: string[] = [];
  for (const [index, file] of watched.entries()) {
    const [old, now] = [before[index], await readWatched(file)];
    if (!now) throw invalid(`the watched file ${file} is missing after the command`);
    if (!old || Buffer.compare(old, now) !== 0) changedFiles.push(file);
  }
  return { exitCode, output: trimLineEnds(stdout), changedFiles, exitMessage };
}

export default defineKind({
  summary: "Runs a script.",
  spec,
  check,
  reach: () => "process",
  checkPlaceholder,
  isUpToDate: async ({ edit, locked }, input) => !!edit && (await import("./edit.ts")).isUpToDate(edit, locked, input),

  async source(step, context) {
    const { exitCode, output, changedFiles, exitMessage } = await run(step, "source", context);
    const kind = step.changedif?.kind;
    if (changedFiles.length > 0) throw invalid(`the command changed ${changedFiles.join(", ")}`);
    const success = kind === "exitcode" ? exitCodesOf(step).success : 0;
    if (kind !== "file/checksum" && exitCode !== success) throw invalid(exitMessage);
    return { value: output };
  },

  async condition(step, context) {
    const { exitCode, changedFiles, exitMessage } = await run(step, "condition", context, context.input);
    if (step.changedif?.kind === "file/checksum") {
      return { met: changedFiles.length === 0, message: `the command changed ${changedFiles.join(", ") || "nothing"}` };
    }
    if (step.changedif?.kind !== "exitcode") {
      if (didNotFinish(exitCode)) context.warn(`the condition counts as false, but ${exitMessage}`);
      return { met: exitCode === 0, message: exitMessage };
    }
    if (exitCode !== exitCodesOf(step).success) throw invalid(exitMessage);
    return { met: true, message: exitMessage };
  },

  async target(step, context) {
    if (step.edit) {
      const { command: script, workdir } = step;
      const command = () => ({
        script,
        shell: shellOf(step),
        workdir,
        env: environmentOf(step, "target", context),
        timeoutMs: timeoutOf(step),
      });
      return (await import("./edit.ts")).editThenRun(step, step.edit, command, context);
    }
    const { exitCode, output, changedFiles, exitMessage } = await run(step, "target", context, context.input);
    const outcome = (changed: boolean) => ({ result: changed ? "changed" : "success", message: output }) as const;
    if (step.changedif?.kind === "file/checksum") return outcome(changedFiles.length > 0);
    if (step.changedif?.kind === "exitcode") {
      const { success, warning } = exitCodesOf(step);
      if (exitCode !== success && exitCode !== warning) throw invalid(exitMessage);
      return outcome(exitCode !== success);
    }
    if (exitCode !== 0) throw invalid(exitMessage);
    return outcome(output !== "");
  },
});
