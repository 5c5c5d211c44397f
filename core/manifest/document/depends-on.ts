import { didYouMean } from "../../base/text/suggest.ts";
import type { Role } from "../../model/kind.ts";
import type { StepDependency } from "../../model/pipeline.ts";
import { type Part, partAt, type Reader } from "../reader/index.ts";
import type { StepKeys } from "../schema.ts";

/** The ids that a document declares. */
export type Declared = Readonly<Record<Role, ReadonlySet<string>>>;

export const needs = (type: Role, id: string): StepDependency => ({ type, id, operator: "and" });

function exists(type: Role, id: string, part: Part, declared: Declared, reader: Reader): boolean {
  if (declared[type].has(id)) return true;
  const other = Object.entries(declared).find(([, ids]) => ids.has(id))?.[0];
  const isEntry = other && /\.dependson\[\d+\]$/.test(part.label);
  reader.reject(
    part,
    `there is no ${type} "${id}"${isEntry ? `; did you mean "${other}#${id}"?` : didYouMean(id, declared[type])}`,
  );
  return false;
}

/** The source that gives a condition or target its input. */
export function inputOf(step: Part, keys: StepKeys, declared: Declared, reader: Reader): string | undefined {
  const part = partAt(step, "sourceid");
  if (keys.sourceid && keys.disablesourceinput) return reader.reject(part, 'cannot be set with "disablesourceinput"');
  if (keys.sourceid) return exists("source", keys.sourceid, part, declared, reader) ? keys.sourceid : undefined;
  if (keys.disablesourceinput) return undefined;
  const [only] = declared.source;
  if (declared.source.size <= 1) return only;
  return reader.reject(step, `there are ${declared.source.size} sources, so set "sourceid" or "disablesourceinput"`);
}

/** What `dependson` and `conditionids` ask for, and the conditions that a target waits for anyway. */
export function dependenciesOf(
  step: Part,
  role: Role,
  keys: StepKeys,
  declared: Declared,
  reader: Reader,
): StepDependency[] {
  const written = (keys.dependson ?? []).flatMap((entry, at) => {
    const [, type = role, id = "", operator = "and"] =
      /^(?:(source|condition|target)#)?(.*?)(?::(and|or))?$/is.exec(entry) ?? [];
    const dependency = { type: type.toLowerCase(), id, operator: operator.toLowerCase() } as StepDependency;
    return exists(dependency.type, id, partAt(step, "dependson", at), declared, reader) ? [dependency] : [];
  });
  if (role !== "target") return written;

  let conditions = keys.disableconditions ? [] : [...declared.condition];
  if (keys.conditionids?.length) {
    const part = partAt(step, "conditionids");
    const named = keys.conditionids.filter((id, at) => exists("condition", id, partAt(part, at), declared, reader));
    if (!keys.dependson?.length) {
      reader.warn(part, 'is deprecated; write "dependson" with condition#id, and "disableconditions"');
      conditions = named;
    } else if (keys.disableconditions)
      reader.reject(part, 'cannot be set with both "dependson" and "disableconditions"');
    else reader.warn(part, 'is ignored, because "dependson" is set too');
  }
  return [...written, ...conditions.map((id) => needs("condition", id))];
}
