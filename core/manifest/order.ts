import { didYouMean } from "../base/text/suggest.ts";
import type { Pipeline, Problem } from "../model/pipeline.ts";
import type { Document } from "./document/index.ts";
import { sortByNeeds } from "./sort.ts";

/** Keeps the given order, except that a manifest follows all those whose `id` its `dependson` names. */
export function orderPipelines(documents: readonly Document[]): { pipelines: Pipeline[]; problems: Problem[] } {
  const byId = new Map<string, Document[]>();
  for (const document of documents) {
    if (document.id) byId.get(document.id)?.push(document) ?? byId.set(document.id, [document]);
  }
  const problems = documents
    .flatMap(({ dependsOn }) => dependsOn.filter(({ id }) => !byId.has(id)))
    .map(({ id, place }): Problem => {
      const message = `dependson: no manifest that loaded has the id "${id}"${didYouMean(id, byId.keys())}`;
      return { ...place, severity: "error", message };
    });

  const needsOf = ({ dependsOn }: Document) => [...new Set(dependsOn.flatMap(({ id }) => byId.get(id) ?? []))];
  const { sorted, cycle } = sortByNeeds(documents, needsOf);
  const place = cycle?.[0]?.dependsOn.find(({ id }) => id === cycle[1]?.id)?.place;
  if (place) {
    const message = `dependson: the manifests depend on each other in a cycle: ${cycle.map(({ id }) => id).join(" → ")}`;
    problems.push({ ...place, severity: "error", message });
  }

  const positions = new Map(sorted.map((document, at) => [document, at]));
  const pipelines = sorted.map((document) => {
    return { ...document.pipeline, after: needsOf(document).flatMap((other) => positions.get(other) ?? []) };
  });
  return { pipelines, problems };
}
