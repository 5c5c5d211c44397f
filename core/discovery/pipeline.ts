/** Turns dependencies into ordinary pipelines, which inherit from the manifest that asked for discovery. */
import { createHash } from "node:crypto";
import { messageOf } from "../base/errors.ts";
import { loadKind } from "../kinds/registry.ts";
import type { VersionSpec } from "../kinds/version/spec.ts";
import type { Role } from "../model/kind.ts";
import type { Autodiscovery, Pipeline, Place, Step, StepDependency } from "../model/pipeline.ts";
import { sourcesIn } from "../model/placeholders.ts";
import type { Discovery } from "./crawl.ts";
import { EXPRESSIONS, type GeneratedStep, type Update, VERSION } from "./crawler.ts";
import { editSpecs, isUpdatable, type Updatable, versionInUse } from "./edit-specs.ts";
import { filterFor } from "./filter.ts";

type Parent = Pipeline & { autodiscovery: Autodiscovery };

/** One pipeline for each place that can be updated. */
export async function generatePipelines(parent: Parent, { dependencies }: Discovery): Promise<Pipeline[]> {
  const places = new Map<string, Updatable>();
  for (const dependency of dependencies.filter(isUpdatable)) {
    const key = `${dependency.file.path} ${dependency.edits.map(({ start }) => start)}`;
    const first = places.get(key);
    places.set(key, first ? withSharedVersion(dependency, first) : dependency);
  }
  const updatable = [...places.values()];
  const specs = editSpecs(updatable);
  const counts = new Map<string, number>();
  const pipelines = await Promise.all(
    updatable.map((dependency) => {
      // A target's id tells its commit from others on the branch, so a name that a file has twice is numbered.
      const key = `${dependency.file.path} ${dependency.name}`;
      const count = (counts.get(key) ?? 0) + 1;
      counts.set(key, count);
      return pipelineOf(parent, dependency, specs(dependency), count === 1 ? "edit" : `edit-${count}`);
    }),
  );
  return pipelines.filter(({ steps }) => steps.some(({ type }) => type === "target"));
}

/** Images or charts that share a variable or an anchor move only to a version that all of them have. */
function withSharedVersion({ name, source, edits: [theirs] }: Updatable, first: Updatable): Updatable {
  if (!source || !first.source || !["dockerimage", "helmchart"].includes(source.kind)) return first;
  const [own] = first.edits;
  const isSame =
    name === first.name && own?.trimprefix === theirs?.trimprefix && own?.trimsuffix === theirs?.trimsuffix;
  if (isSame) return first;
  const transformers = [
    { trimprefix: own?.trimprefix, trimsuffix: own?.trimsuffix },
    { addprefix: theirs?.trimprefix, addsuffix: theirs?.trimsuffix },
  ].filter((one) => Object.values(one).some(Boolean));
  const condition = { kind: source.kind, name: `${name} has that version too`, spec: source.spec, transformers };
  const steps: Update["steps"] = (edit) => {
    const { conditions = {}, targets } = first.steps?.(edit) ?? { targets: { edit } };
    return { conditions: { ...conditions, [`shared-${Object.keys(conditions).length + 1}`]: condition }, targets };
  };
  return { ...first, steps };
}

/** Steps that only report: why a dependency is not updated, or a file was not read. */
export function skippedSteps({ dependencies, problems }: Discovery): Step[] {
  const skipped = (id: string, place: Place, skipReason: string): Step => {
    const blank = { spec: {}, reach: "network" as const, dependsOn: [], transformers: [] };
    return { type: "source", id, kind: "autodiscovery", ...blank, place, skipReason };
  };
  const steps = [
    ...problems.map(({ file, message }) => skipped(file, { file }, message)),
    ...dependencies.flatMap((one) => {
      const place = { file: one.file.path, line: one.line };
      return "skipped" in one ? [skipped(`${one.name} in ${place.file}:${place.line}`, place, one.skipped)] : [];
    }),
  ];
  return [...new Map(steps.map((step) => [step.id, step])).values()];
}

/** The steps that look a dependency up. With no `source`, the version is the one in use. */
export function sourcesOf(dependency: Updatable): Promise<Step[]> {
  const { source, digest, name, settings } = dependency;
  const place = { file: dependency.file.path, line: dependency.line };
  const steps: Promise<Step>[] = [];
  if (source) {
    const versionfilter = filterFor(versionInUse(dependency), source, settings.versionfilter);
    const step = { name: `Latest version of ${name}`, ...source, spec: { ...source.spec, versionfilter } };
    steps.push(stepOf("source", "version", step, { place }));
  }
  if (digest) {
    const step = withKnownVersion({ name: `Digest of ${name}`, ...digest }, dependency);
    steps.push(stepOf("source", "digest", step, { place }));
  }
  return Promise.all(steps);
}

export function withKnownVersion<T>(value: T, { source, current }: Updatable): T {
  return source
    ? value
    : JSON.parse(JSON.stringify(value).replaceAll(VERSION, () => JSON.stringify(current).slice(1, -1)));
}

async function pipelineOf(parent: Parent, dependency: Updatable, spec: VersionSpec, editId: string): Promise<Pipeline> {
  const { scmId, actionId, groupBy } = parent.autodiscovery;
  const { name, title, source, crawler } = dependency;
  const subject = source ? `${name} to ${VERSION}` : `the digest of ${name}`;
  const edit: GeneratedStep = { kind: "version", name: `deps(${crawler}): update ${subject}`, spec };
  const generated = dependency.steps?.(edit) ?? { targets: { edit } };
  const { conditions = {}, targets } = withKnownVersion(generated, dependency);

  const options = { place: { file: dependency.file.path, line: dependency.line }, scmId, hasInput: !!source };
  const idOf = (id: string) => (id === "edit" ? editId : id);
  const waits = Object.keys(conditions).map((id) => needs("condition", id));
  const steps = await Promise.all([
    ...(await sourcesOf(dependency)),
    ...Object.entries(conditions).map(([id, step]) => stepOf("condition", id, step, options)),
    ...Object.entries(targets).map(([id, step]) => {
      const dependsOn = [...waits, ...(step.dependson ?? []).map((other) => needs("target", idOf(other)))];
      return stepOf("target", idOf(id), step, { ...options, dependsOn });
    }),
  ]);
  const defaultTitle = groupBy === "individual" ? edit.name : parent.name;
  return {
    id: groupBy === "individual" ? createHash("sha256").update(`${parent.id}/${title}`).digest("hex") : parent.id,
    name: title,
    place: parent.place,
    labels: parent.labels,
    after: parent.after,
    steps,
    scms: parent.scms,
    actions: parent.actions
      .filter(({ id }) => id === actionId)
      .map((action) => ({ ...action, title: action.title ?? defaultTitle })),
    expressions: EXPRESSIONS,
  };
}

const needs = (type: Role, id: string): StepDependency => ({ type, id, operator: "and" });

interface StepOptions {
  place: Place;
  scmId?: string | undefined;
  hasInput?: boolean;
  dependsOn?: StepDependency[];
}

async function stepOf(type: Role, id: string, step: GeneratedStep, options: StepOptions): Promise<Step> {
  const { place, scmId, dependsOn = [] } = options;
  const hasInput = Boolean(options.hasInput && !step.disablesourceinput);
  const spec: unknown = JSON.parse(JSON.stringify(step.spec));
  const used = new Set([
    ...(hasInput ? ["version"] : []),
    ...sourcesIn([spec, step.name], { expressions: EXPRESSIONS }),
  ]);
  const common = {
    type,
    id,
    kind: step.kind,
    ...(step.name && { name: step.name }),
    spec,
    ...(hasInput && { sourceId: "version" }),
    dependsOn: [...[...used].map((source) => needs("source", source)), ...dependsOn],
    transformers: step.transformers ?? [],
    ...(step.dependsonchange && { dependsOnChange: true }),
    place,
  };
  try {
    const kind = await loadKind(step.kind);
    if (!kind) throw new Error(`there is no kind "${step.kind}"`);
    // The run checks the spec again, and fails the step with the reason.
    const parsed = kind.spec.safeParse(spec, { jitless: true }).data ?? spec;
    const reach = kind.reach(parsed, { role: type, hasInput, hasScm: scmId !== undefined });
    return { ...common, reach, ...(scmId !== undefined && reach !== "network" && { scmId }) };
  } catch (error) {
    return { ...common, reach: "network", defect: `${place.file}:${place.line}: ${messageOf(error)}` };
  }
}
