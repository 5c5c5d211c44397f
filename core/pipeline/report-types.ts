import type { Role } from "../resources/kind.ts";
import type { Publication } from "../scm/types.ts";

export type Result = "success" | "changed" | "failed" | "skipped";

export interface StepReport {
  type: Role;
  id: string;
  kind: string;
  name: string;
  result: Result;
  value: string | null;
  error: string | null;
  changes: { file: string; diff: string }[];
  /** What the step found, or why it was skipped. */
  message: string | null;
  warnings: string[];
  log: string | null;
  /** As `type#id`. */
  dependsOn: string[];
  /** Set while the step has not run yet; its result then reads `skipped`. */
  pending?: true;
}

export interface PipelineReport {
  id: string;
  name: string;
  file: string;
  result: Result;
  /** Why the manifest could not be loaded or published. */
  error: string | null;
  steps: StepReport[];
  publications: Publication[];
}

/** Secrets are masked throughout. */
export interface Report {
  pipelines: PipelineReport[];
}
