import { loadKind } from "../../kinds/registry.ts";
import type { Role } from "../../model/kind.ts";
import { labelOf, type Step } from "../../model/pipeline.ts";
import { sourcesIn } from "../../model/placeholders.ts";
import type { Expression } from "../../template/expression.ts";
import { type Part, partAt, type Reader } from "../reader/index.ts";
import { type StepKeys, stepKeys } from "../schema.ts";
import { sortByNeeds } from "../sort.ts";
import { type Declared, dependenciesOf, inputOf, needs } from "./depends-on.ts";
import type { ScmReader } from "./scms.ts";
import { checkTransformers, readSpec } from "./step-spec.ts";

const ROLES = ["source", "condition", "target"] as const;
/** Every target waits for every condition, so the graph can grow with the square of this. */
const MAX_STEPS = 2000;

interface DocumentContext {
  reader: Reader;
  scmReader: ScmReader;
  expressions: Expression[];
}

/** A document's steps, each after those that it depends on. */
export async function readSteps(root: Part, context: DocumentContext): Promise<Step[]> {
  const { reader } = context;
  const parts = ROLES.flatMap((role) => reader.byId(partAt(root, `${role}s`)).map((part) => ({ ...part, role })));
  if (parts.length > MAX_STEPS)
    return reader.reject(root, `the manifest is over the limit of ${MAX_STEPS} steps`) ?? [];
  const idsOf = (wanted: Role) => new Set(parts.filter(({ role }) => role === wanted).map(({ id }) => id));
  const declared = { source: idsOf("source"), condition: idsOf("condition"), target: idsOf("target") };

  const steps = new Map<string, { step: Step; part: Part }>();
  for (const part of parts) {
    const step = await readStep(part, declared, context);
    if (step) steps.set(labelOf(step), { step, part });
  }
  const { sorted, cycle } = sortByNeeds([...steps.values()], ({ step }) =>
    step.dependsOn.flatMap((dependency) => steps.get(labelOf(dependency)) ?? []),
  );
  if (cycle?.[0]) {
    reader.reject(
      cycle[0].part,
      `the steps depend on each other in a cycle: ${cycle.map(({ step }) => labelOf(step)).join(" → ")}`,
    );
  }
  return sorted.map(({ step }) => step);
}

async function readStep(
  part: Part & { id: string; role: Role },
  declared: Declared,
  context: DocumentContext,
): Promise<Step | undefined> {
  const { reader, scmReader } = context;
  const { id, role } = part;
  const written = partAt(part, "kind").node;
  const schema = written?.type === "scalar" ? (await loadKind(written.text.toLowerCase()))?.spec : undefined;
  const keys = reader.require<StepKeys>(
    part,
    stepKeys[role],
    "outside",
    schema && { schema, place: "inside spec" },
  ).data;
  if (!keys) return undefined;

  const scmId = keys.scmid
    ? scmReader.resolveId(keys.scmid, partAt(part, "scmid"))
    : await scmReader.addInline(partAt(part, "scm"), role === "target");
  const sourceId = role === "source" ? undefined : inputOf(part, keys, declared, reader);
  const kind = keys.kind.toLowerCase();
  const hasInput =
    sourceId !== undefined || (role !== "source" && !keys.disablesourceinput && declared.source.size > 0);
  const { spec, reach, defects } = await readSpec(part, kind, { role, hasInput, hasScm: scmId !== undefined }, reader);
  const transformers = keys.transformers ?? [];
  defects.push(...(await checkTransformers(part, transformers, reader)));

  const scm = scmId !== undefined && reach !== "network" ? scmReader.scms.get(scmId) : undefined;
  // A source's name may show its own value, which is no reason to wait for itself.
  const shown = sourcesIn(keys.name, context).filter((other) => role !== "source" || other !== id);
  const used = [sourceId ?? [], sourcesIn([spec, transformers, scm?.spec], context), shown].flat();
  const all = [...used.map((other) => needs("source", other)), ...dependenciesOf(part, role, keys, declared, reader)];

  return {
    type: role,
    id,
    kind,
    ...(keys.name && { name: keys.name }),
    spec,
    reach,
    ...(scmId !== undefined && { scmId }),
    ...(sourceId !== undefined && { sourceId }),
    dependsOn: [...new Map(all.map((one) => [`${labelOf(one)}:${one.operator}`, one])).values()],
    transformers,
    ...(keys.failwhen && { failWhen: true }),
    ...(keys.dependsonchange && { dependsOnChange: true }),
    ...(keys.guard && { guard: keys.guard }),
    place: reader.placeOf(part.at),
    ...(defects.length > 0 && { defect: defects.join("; ") }),
  };
}
