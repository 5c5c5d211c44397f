import { invalid, isTransient, messageOf } from "../../base/errors.ts";
import { sha256Of } from "../../base/sha256.ts";
import { withoutLineEnd } from "../../base/text/lines.ts";
import type { Masker } from "../../base/text/masker.ts";
import { loadKind } from "../../kinds/registry.ts";
import type { InputContext, Kind, SourceOutcome } from "../../model/kind.ts";
import type { Pipeline, Step } from "../../model/pipeline.ts";
import { assertDefined } from "../graph.ts";
import type { Statuses } from "../next.ts";
import { stepAt } from "../run.ts";
import type { Journal, NodeId, Run, StepResult } from "../types.ts";
import { fill, type SourceValues, sourceValues } from "../values.ts";
import { locate, WORKING_DIRECTORY } from "../workspaces.ts";
import { prepareStep, type StepMessages } from "./context.ts";
import { finishTarget, keepSideEffects } from "./effects.ts";
import { transform } from "./transformers.ts";

const MAX_LOG_CHARACTERS = 64 * 1024;

/** Runs one ready step. Whatever goes wrong in the step is its result; only a journal that cannot be read throws. */
export async function runStep(run: Run, id: NodeId, known?: Statuses): Promise<StepResult> {
  const statuses = known ?? (await run.journal.statuses());
  const values = await neededValues(run, id);
  const messages: StepMessages = { warnings: [], log: [] };
  const result = await callKind(run, id, values, statuses, messages).catch(
    (error): StepResult => ({
      status: "failed",
      error: messageOf(error),
      ...(isTransient(error) && { isTransient: true }),
    }),
  );
  const warnings = [...new Set([...messages.warnings, ...(result.warnings ?? [])])];
  const log = truncateLog(messages.log.join(""), run.services.masker);
  return { ...result, ...(warnings.length > 0 && { warnings }), ...(log && { log }) };
}

/** The result of a target that has nothing to do. It needs no process, which in a hosted run saves starting a task. */
export async function resultIfUpToDate(run: Run, id: NodeId): Promise<StepResult | undefined> {
  const { node, pipeline, step } = stepAt(run, id);
  const kind = node.reach === "process" && step.type === "target" ? await loadKind(step.kind) : undefined;
  if (!kind?.isUpToDate || step.sourceId === undefined || step.transformers.length > 0) return undefined;
  const values = await neededValues(run, id);
  const { value = "", origin } = values.get(step.sourceId) ?? {};
  try {
    const spec = await specOf(kind, step, pipeline, values, { warnings: [], log: [] });
    const location = (await kind.isUpToDate(spec, value)) && (await locate(run, pipeline, step.scmId, values));
    if (!location) return undefined;
    return {
      status: "success",
      value,
      origin,
      workspace: location.key === WORKING_DIRECTORY ? undefined : location.key,
    };
  } catch {
    // Running the step reports it.
    return undefined;
  }
}

async function neededValues(run: Pick<Run, "graph" | "pipelines" | "journal">, id: NodeId): Promise<SourceValues> {
  const { node, pipeline } = stepAt(run, id);
  const results: (StepResult | undefined)[] = [];
  for (const need of node.needs) {
    const { type, step } = assertDefined(run.graph.nodes[need.node]);
    if (type === "source") results[step] = await run.journal.read(need.node);
  }
  return sourceValues(pipeline, results);
}

/** Masks first, since a cut through a secret would leave half of it unrecognised. */
function truncateLog(log: string, masker: Masker): string {
  const masked = log && masker.mask(log);
  return masked.length > MAX_LOG_CHARACTERS ? `…${masked.slice(-MAX_LOG_CHARACTERS)}` : masked;
}

async function callKind(
  run: Run,
  id: NodeId,
  values: SourceValues,
  statuses: Statuses,
  messages: StepMessages,
): Promise<StepResult> {
  const { node, pipeline, step } = stepAt(run, id);
  if (step.defect) throw invalid(step.defect);
  const kind = assertDefined(await loadKind(step.kind));
  const spec = await specOf(kind, step, pipeline, values, messages);
  const transformers = await fill(step.transformers, pipeline, values, {
    onEmpty: warnOfEmpty("transformers", messages),
  });
  const location = await locate(run, pipeline, node.reach === "network" ? undefined : step.scmId, values);
  if (!location) throw invalid(`the scm "${step.scmId}" names a source that has no value`);
  const prepared = await prepareStep(run, id, location, statuses, messages);
  const workspace = location.key === WORKING_DIRECTORY ? undefined : location.key;

  if (step.type === "source") {
    const lookUp = () => assertDefined(kind.source)(spec, prepared.context);
    const found = await (node.reach === "network" ? lookUpOnce(run.journal, step, spec, lookUp) : lookUp());
    if ("heldBack" in found) return { status: "skipped", message: found.heldBack };
    if (step.isSecret) run.services.masker.add(found.value);
    const value = await transform(found.value, transformers);
    const message = found.passedOver && `${found.passedOver} is outside the age limits`;
    return { status: "success", value, message, origin: found.origin, ...(await keepSideEffects(prepared, location)) };
  }

  const source = step.sourceId === undefined ? undefined : values.get(step.sourceId);
  const transformed = await transform(source?.value ?? "", transformers);
  const input = withoutLineEnd(transformed);
  const context: InputContext = { ...prepared.context, input, lineEnd: transformed.slice(input.length) };
  const value = source && context.input;
  if (step.type === "condition") {
    const { met, message } = await assertDefined(kind.condition)(spec, context);
    const status = met === !step.failWhen ? "success" : "unmet";
    return { status, value, message, ...(await keepSideEffects(prepared, location)) };
  }

  if (run.options.existingOnly && location.scm) {
    const absent = await (await import("../../repositories/steps/tree.ts")).absentBranch(
      location.scm,
      pipeline.id,
      run,
    );
    if (absent) return { status: "skipped", message: `${absent} does not exist yet, and --existing-only is set` };
  }
  const outcome = await assertDefined(kind.target)(spec, context);
  // A target fed only by a placeholder still has that source's release notes.
  const origin = (source ?? (values.size === 1 ? [...values.values()][0] : undefined))?.origin;
  return {
    value,
    origin,
    workspace,
    ...(await finishTarget(run.options.mode, step.guard, outcome, prepared, location)),
  };
}

/** Placeholders are filled after parsing, and the result is checked again, now that every string is known. */
async function specOf(
  kind: Kind,
  step: Step,
  pipeline: Pipeline,
  values: SourceValues,
  messages: StepMessages,
): Promise<unknown> {
  const hooks = { check: kind.checkPlaceholder, onEmpty: warnOfEmpty("spec", messages) };
  const parsed = kind.spec.safeParse(await fill(step.spec, pipeline, values, hooks));
  const usage = { role: step.type, hasInput: step.sourceId !== undefined, hasScm: step.scmId !== undefined };
  const problems = parsed.success ? (kind.check?.(parsed.data, usage) ?? []) : parsed.error.issues;
  if (problems.length === 0) return parsed.data;
  throw invalid(problems.map(({ path, message }) => `${["spec", ...path].join(".")}: ${message}`).join("; "));
}

function warnOfEmpty(root: string, { warnings }: StepMessages) {
  return (path: (string | number)[], cause: string) => {
    warnings.push(`${cause}, so nothing stands in its place in ${[root, ...path].join(".")}`);
  };
}

function lookUpOnce(journal: Journal, step: Step, spec: unknown, lookUp: () => Promise<SourceOutcome>) {
  const key = JSON.stringify([step.kind, spec, step.transformers.length > 0]);
  return journal.once(`source ${sha256Of(key)}`, lookUp);
}
