/** Writes a loaded or generated pipeline as a manifest that can be loaded again. */
import { stringify } from "yaml";
import type { Role } from "../model/kind.ts";
import { labelOf, type Pipeline, type Step } from "../model/pipeline.ts";
import { showPlaceholders } from "../model/placeholders.ts";

/** Nothing is masked. A placeholder shows as the source that it needs, without the functions around it. */
export function manifestYaml(pipeline: Pipeline): string {
  const steps = (role: Role) =>
    byId(
      pipeline.steps
        .filter(({ type, skipReason }) => type === role && !skipReason)
        .map((step) => [step.id, stepOf(step)]),
    );
  const manifest = {
    name: pipeline.name,
    pipelineid: pipeline.id,
    labels: byId(Object.entries(pipeline.labels)),
    scms: byId(Object.entries(pipeline.scms).map(([id, { kind, spec }]) => [id, { kind, spec }])),
    actions: byId(
      pipeline.actions.map(({ id, kind, scmId, title, disablePipelineUrl, spec }) => [
        id,
        { kind, scmid: scmId, title, disablepipelineurl: disablePipelineUrl, spec },
      ]),
    ),
    sources: steps("source"),
    conditions: steps("condition"),
    targets: steps("target"),
  };
  // Manifests are templates, so braces that came from a crawled file have to be printed by an action.
  const literal = stringify(manifest, {
    lineWidth: 0,
    aliasDuplicateObjects: false,
    singleQuote: true,
    version: "1.1",
  });
  const quoted = literal.replaceAll("{{", '{{ "{{" }}');
  return showPlaceholders(quoted, pipeline);
}

const byId = (entries: [string, unknown][]) => (entries.length > 0 ? Object.fromEntries(entries) : undefined);

function stepOf(step: Step) {
  const dependson = step.dependsOn.map((one) => labelOf(one) + (one.operator === "or" ? ":or" : ""));
  const explicit = dependson.filter((label) => label !== `source#${step.sourceId}`);
  return {
    name: step.name,
    kind: step.kind,
    scmid: step.scmId,
    sourceid: step.sourceId,
    disablesourceinput: (step.type !== "source" && step.sourceId === undefined) || undefined,
    dependson: explicit.length > 0 ? explicit : undefined,
    dependsonchange: step.dependsOnChange,
    failwhen: step.failWhen,
    guard: step.guard,
    transformers: step.transformers.length > 0 ? step.transformers : undefined,
    spec: step.spec,
  };
}
