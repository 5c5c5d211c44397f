import type { Problem } from "../../../core/model/pipeline.ts";
import type { Terminal } from "./terminal.ts";

/** In the form that editors and CI logs turn into a link. */
export function formatProblem({ file, line, severity, message }: Problem, { paint }: Terminal): string {
  const place = paint("bold", line ? `${file}:${line}:` : `${file}:`);
  return `${place} ${paint(severity === "error" ? "red" : "yellow", `${severity}:`)} ${paint(undefined, message)}`;
}
