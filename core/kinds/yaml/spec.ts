import * as z from "zod";
import { parseKey } from "../../formats/yaml/key.ts";
import type { SpecProblem, Usage } from "../../model/kind.ts";
import {
  checkFiles,
  checkSyntax,
  fileFields,
  flag,
  problemIf,
  searchpattern,
  text,
  valueField,
} from "../files/spec.ts";

export const spec = z.object({
  ...fileFields,
  key: text("The value's path, such as $.image.tag or $.items[?(@.name == 'web')].version."),
  keys: z.array(z.string()).optional().describe("For a target: several keys, in place of key."),
  value: valueField,
  engine: z
    .enum(["go-yaml", "default", "yamlpath"])
    .optional()
    .describe("Both take the same keys. With yamlpath, documents and files that lack the key are passed over."),
  documentindex: z.number().int().min(0).optional().describe("Which document of the file, from 0. Default: all."),
  keyonly: flag("For a condition: checks only that the key exists."),
  searchpattern,
  comment: text("For a target: the comment to put on each line that changes."),
});

export type Spec = z.infer<typeof spec>;

export function check(spec: Spec, usage: Usage): SpecProblem[] {
  const { key, keys = [] } = spec;
  const { role } = usage;
  return [
    ...checkFiles(spec, usage),
    ...problemIf(!key && keys.length === 0, "key", "is required"),
    ...problemIf(key && keys.length > 0, "keys", "cannot be used together with key"),
    ...problemIf(role !== "target" && keys.length > 0, "keys", "works only in a target; use key"),
    ...problemIf(role === "source" && spec.searchpattern, "searchpattern", "does not work in a source"),
    ...problemIf(role === "condition" && spec.keyonly && spec.value, "keyonly", "cannot be used together with value"),
    ...checkSyntax(["key"], key, parseKey),
    ...keys.flatMap((one, index) => checkSyntax(["keys", index], one, parseKey)),
  ];
}
