import type { ManifestInputs } from "../library/folder/inputs.ts";
import { loadFromFolder } from "../library/folder/manifests.ts";
import { maskerFor } from "../library/folder/secrets.ts";
import { printJson, stdout } from "./render/output.ts";
import { counted, formatProblem, MARKS } from "./render/report.ts";
import { openTerminal } from "./render/terminal.ts";

export interface ValidateFlags extends ManifestInputs {
  json?: boolean;
  strict?: boolean;
}

/** Gives the exit code. */
export async function validateManifests(flags: ValidateFlags): Promise<number> {
  const masker = maskerFor(process.env);
  const loaded = await loadFromFolder(process.cwd(), flags, process.env, masker);
  const problems = loaded.problems.map((problem) => ({ ...problem, message: masker.mask(problem.message) }));
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const total = loaded.pipelines.length + loaded.rejected.length;
  const valid = total > 0 && (flags.strict ? problems.length : errors) === 0;

  const terminal = openTerminal(stdout);
  if (flags.json) printJson({ valid, problems });
  else {
    for (const problem of problems) terminal.print(formatProblem(problem, terminal));
    const tally = `${counted(total, "manifest")}, ${counted(errors, "error")}, ${counted(problems.length - errors, "warning")}`;
    terminal.print(`${valid ? terminal.paint("green", MARKS.success) : terminal.paint("red", MARKS.failed)} ${tally}`);
  }
  return valid ? 0 : 1;
}
