import type { Pipeline } from "../model/pipeline.ts";

export interface Selection {
  pipelineIds?: readonly string[];
  /** Each is `key:value`, or a bare key that only has to exist. All must hold. */
  labels?: readonly string[];
}

export function selectPipelines(
  pipelines: readonly Pipeline[],
  { pipelineIds = [], labels = [] }: Selection,
): Pipeline[] {
  const chosen = pipelines.flatMap((pipeline, at) => {
    // The pipelines that it will generate have ids of their own.
    const mayBeNamed = pipeline.autodiscovery?.groupBy === "individual";
    const isNamed = pipelineIds.length === 0 || pipelineIds.includes(pipeline.id) || mayBeNamed;
    return isNamed && labels.every((label) => hasLabel(pipeline, label)) ? [{ pipeline, at }] : [];
  });
  const positions = new Map(chosen.map(({ at }, position) => [at, position]));
  return chosen.map(({ pipeline }) => ({
    ...pipeline,
    after: pipeline.after.flatMap((at) => positions.get(at) ?? []),
  }));
}

function hasLabel({ labels }: Pipeline, label: string): boolean {
  const [key = "", value] = label.split(/:(.*)/s).map((part) => part.trim());
  return Object.hasOwn(labels, key) && (!value || labels[key] === value);
}
