/** The report is public: the package exports these types, so this file imports nothing. */

export type Result = "success" | "changed" | "failed" | "skipped";

export interface StepReport {
  type: "source" | "condition" | "target";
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

/** The outcome of publishing one branch. */
export interface Publication {
  repository?: string;
  branch?: string;
  /** The branch's head afterwards. */
  commit?: string;
  result: "published" | "unchanged" | "withheld" | "failed";
  pullRequest?: { number: number; url: string; state: "created" | "updated" | "unchanged" | "closed" | "merged" };
  /** What a person should know, such as why the branch was left alone. */
  notes: string[];
  error?: string;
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
