import * as z from "zod";
import type { SpecProblem, Usage } from "../../model/kind.ts";
import { parseDuration } from "../../versions/time/duration.ts";
import { spec as editSpec } from "../version/spec.ts";

const MAX_TIMEOUT_MS = 24 * 3600_000;

const exitCode = (meaning: string) => z.number().int().optional().describe(`exitcode: the code that means ${meaning}.`);

export const spec = z.object({
  command: z.string().min(1).describe("The script. A condition or target gets its input as one last argument."),
  shell: z.string().optional().describe("The program that runs the script. Default: bash in POSIX mode, else /bin/sh."),
  workdir: z.string().optional().describe("The folder to run in, relative to the workspace."),
  timeout: z.string().optional().describe("A time limit such as 90s or 2h. Default: 30m. Not in Updatecli."),
  edit: editSpec
    .optional()
    .describe(
      "For a target: an edit of the version kind that the command completes. Both are kept or neither. Not in Updatecli.",
    ),
  locked: z
    .boolean()
    .optional()
    .describe("With edit: its current is a lock file's, so a higher version runs the command in any case."),
  pin: z
    .enum(["", "=="])
    .optional()
    .describe(
      "With edit: the command runs first with this operator and the exact version in the edit's place, then with the edit. RANGE is what stands there.",
    ),
  environments: z
    .array(
      z.object({
        name: z.string().min(1).describe("The variable's name."),
        value: z.string().optional().describe("Its value. Absent or empty: inherited."),
      }),
    )
    .optional()
    .describe("The only variables that the script gets. Default: PATH, HOME, USER, LOGNAME, SHELL, LANG and LC_ALL."),
  changedif: z
    .object({
      kind: z.enum(["", "console/output", "exitcode", "file/checksum"]).optional().describe("Default: console/output."),
      spec: z
        .object({
          success: exitCode("success"),
          warning: exitCode("a change"),
          failure: exitCode("failure"),
          files: z.array(z.string()).optional().describe("file/checksum: the files to watch."),
        })
        .optional()
        .describe("The kind's settings."),
    })
    .optional()
    .describe("How to read the outcome."),
});

export type Spec = z.infer<typeof spec>;

export function timeoutOf({ timeout }: Spec): number {
  return parseDuration(timeout || "30m");
}

/** As in Updatecli, the defaults apply only when no code is set. */
export function exitCodesOf({ changedif }: Spec) {
  const { success = 0, warning = 0, failure = 0 } = changedif?.spec ?? {};
  return success || warning || failure ? { success, warning, failure } : { success: 0, warning: 2, failure: 1 };
}

export function check(step: Spec, { role }: Usage): SpecProblem[] {
  const problems: SpecProblem[] = [];
  if (step.edit && role !== "target") problems.push({ path: ["edit"], message: "works only in a target" });
  const names = step.environments?.map(({ name }) => name) ?? [];
  for (const [index, name] of names.entries()) {
    const path = ["environments", index, "name"];
    if (name === "DRY_RUN") problems.push({ path, message: "DRY_RUN is set by Bumpline and cannot be listed" });
    else if (name.includes("=")) problems.push({ path, message: "a variable's name cannot hold =" });
    else if (names.indexOf(name) < index) problems.push({ path, message: `${name} is listed twice` });
  }
  const path = ["changedif", "spec"];
  const { success, failure } = exitCodesOf(step);
  if (step.changedif?.kind === "exitcode" && success === failure) {
    problems.push({ path, message: `success and failure are both exit code ${success}; an omitted one is 0` });
  }
  if (step.changedif?.kind === "file/checksum" && !step.changedif.spec?.files?.length) {
    problems.push({ path, message: 'file/checksum needs "files"' });
  }
  if (!hasValidTimeout(step)) {
    problems.push({ path: ["timeout"], message: "must be a duration of up to 24h, such as 90s or 10m" });
  }
  return problems;
}

function hasValidTimeout(step: Spec): boolean {
  try {
    return timeoutOf(step) > 0 && timeoutOf(step) <= MAX_TIMEOUT_MS;
  } catch {
    return false;
  }
}
