import type { Pipeline } from "../model/pipeline.ts";
import { type FillOptions, fillPlaceholders } from "../model/placeholders.ts";
import type { StepResult } from "./types.ts";

/** The results of a pipeline's successful sources, by id. */
export type SourceValues = ReadonlyMap<string, StepResult>;

/** `results` is in the order of the pipeline's steps. */
export function sourceValues(pipeline: Pipeline, results: readonly (StepResult | undefined)[]): SourceValues {
  return new Map(
    pipeline.steps.flatMap(({ type, id }, at) => {
      const result = results[at];
      return type === "source" && result?.status === "success" ? [[id, result] as const] : [];
    }),
  );
}

export function fill<T>(
  value: T,
  pipeline: Pipeline,
  values: SourceValues,
  hooks?: Omit<FillOptions, "source">,
): Promise<T> {
  return fillPlaceholders(value, pipeline, { source: (id) => values.get(id)?.value, ...hooks });
}
