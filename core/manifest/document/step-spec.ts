import { messageOf } from "../../base/errors.ts";
import { kindNames, loadKind } from "../../kinds/registry.ts";
import type { Kind, Reach, Usage } from "../../model/kind.ts";
import { hasPlaceholder } from "../../model/placeholders.ts";
import type { Transformer } from "../../model/transformers.ts";
import { type Part, partAt, type Reader } from "../reader/index.ts";
import { isUnresolved } from "../reader/schema-problems.ts";
import { stepKeys } from "../schema.ts";
import { unknownKindMessage } from "../unsupported.ts";

interface CheckedSpec {
  spec: unknown;
  reach: Reach;
  defects: string[];
}

/** What is wrong here fails only this step, when the run reaches it. */
export async function readSpec(step: Part, name: string, usage: Usage, reader: Reader): Promise<CheckedSpec> {
  const kind = await loadKind(name);
  if (!kind?.[usage.role]) {
    const why = kind ? `the kind "${name}" cannot be a ${usage.role}` : unknownKindMessage(name, kindNames);
    return { spec: {}, reach: "network", defects: [reader.stepError(partAt(step, "kind"), why)] };
  }
  const part = partAt(step, "spec");
  const { value, data, problems } = reader.read(part, kind.spec, "spec", {
    schema: stepKeys[usage.role],
    place: "beside spec, not inside it",
  });
  const broken = data === undefined ? [] : (kind.check?.(data, usage) ?? []);
  const defects = [
    ...problems,
    ...broken.filter(({ path }) => path.length === 0 || !isUnresolved(value, path)),
  ].flatMap(({ path, message }) => reader.valueError(partAt(part, ...path), message));
  return { spec: value, reach: defects.length > 0 ? "network" : reachOf(kind, data ?? value, usage), defects };
}

/** A spec that a placeholder kept from being parsed lacks its defaults; if that matters, take the widest answer. */
function reachOf(kind: Kind, spec: unknown, usage: Usage): Reach {
  try {
    return kind.reach(spec, usage);
  } catch {
    return "process";
  }
}

/** The mistakes in transformers that show without a value. */
export async function checkTransformers(step: Part, transformers: Transformer[], reader: Reader): Promise<string[]> {
  const defects: string[] = [];
  for (const [index, { find, findsubmatch, semverinc }] of transformers.entries()) {
    const report = (key: string, message: string) =>
      defects.push(...reader.valueError(partAt(step, "transformers", index, key), message));
    for (const [key, pattern] of Object.entries({ find, findsubmatch: findsubmatch?.pattern })) {
      if (!pattern || hasPlaceholder(pattern)) continue;
      const { compileRegex } = await import("../../base/text/regex.ts");
      try {
        compileRegex(pattern);
      } catch (error) {
        report(key, messageOf(error));
      }
    }
    if (
      semverinc &&
      !hasPlaceholder(semverinc) &&
      !semverinc.split(",").every((one) => /^(major|minor|patch)$/.test(one))
    ) {
      report("semverinc", "must be a comma list of major, minor and patch, without spaces");
    }
  }
  return defects;
}
