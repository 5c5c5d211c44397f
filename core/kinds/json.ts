import { json } from "../formats/json/parse.ts";
import { defineKind } from "../model/kind.ts";
import { selectorRoles, selectorSpec } from "./files/selector-kind.ts";

export default defineKind({
  summary: "Reads, checks or sets a value in JSON files.",
  spec: selectorSpec,
  ...selectorRoles(json),
});
