import * as z from "zod";
import { csvFormat } from "../formats/csv.ts";
import { defineKind } from "../model/kind.ts";
import { problemIf } from "./fields.ts";
import { selectorRoles, selectorSpec } from "./files/selector-kind.ts";

/** Updatecli takes only the code, such as 59 for a semicolon. */
const character = (description: string) =>
  z
    .union([z.int().min(0).max(0x10ffff), z.string().regex(/^[^"\r\n]?$/u, "must be one character, and no quote")])
    .optional()
    .describe(`${description} A character or its code.`);

const spec = selectorSpec.extend({
  key: selectorSpec.shape.key.describe("A Dasel selector on the list of rows, such as .[0].version."),
  comma: character("What separates fields. Default: a comma."),
  comment: character("What starts a line that is passed over. Default: #."),
});

type Spec = z.infer<typeof spec>;

const asText = (given: Spec["comma"]) =>
  typeof given === "number" ? String.fromCodePoint(given).replace("\0", "") : given;
const dialectOf = ({ comma, comment }: Spec) => ({ separator: asText(comma) || ",", comment: asText(comment) || "#" });
const rolesFor = (spec: Spec) =>
  selectorRoles(csvFormat(dialectOf(spec))) as Required<ReturnType<typeof selectorRoles>>;

export default defineKind({
  summary: "Reads, checks or sets a field in CSV files that have a header line.",
  spec,
  check: (spec, usage) => [
    ...rolesFor(spec).check(spec, usage),
    ...problemIf(dialectOf(spec).separator === dialectOf(spec).comment, "comma", "must differ from comment"),
  ],
  reach: (spec, usage) => rolesFor(spec).reach(spec, usage),
  source: (spec, context) => rolesFor(spec).source(spec, context),
  condition: (spec, context) => rolesFor(spec).condition(spec, context),
  target: (spec, context) => rolesFor(spec).target(spec, context),
});
