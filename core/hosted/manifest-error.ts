import { BumplineError } from "../base/errors.ts";
import type { Problem } from "../model/pipeline.ts";

/** A push that was refused for what its manifests hold. */
export class ManifestError extends BumplineError {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    const errors = problems.filter(({ severity }) => severity === "error");
    const shown = errors.slice(0, 3).map(({ file, line, message }) => `${line ? `${file}:${line}` : file}: ${message}`);
    const others = errors.length > shown.length ? [`and ${errors.length - shown.length} more`] : [];
    super("invalid", `the manifests are not valid: ${[...shown, ...others].join("; ")}`);
    this.problems = problems;
  }
}
