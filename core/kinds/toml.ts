import { toml } from "../formats/toml/index.ts";
import { flag } from "../model/fields.ts";
import { defineKind } from "../model/kind.ts";
import { selectorRoles, selectorSpec } from "./files/selector-kind.ts";

export default defineKind({
  summary: "Reads, checks or sets a value in TOML files.",
  spec: selectorSpec.extend({
    createmissingkey: flag("For a target: adds the key, and its table, when the file lacks it."),
  }),
  ...selectorRoles(toml),
});
