import { defineKind } from "../../model/kind.ts";
import { condition } from "./condition.ts";
import { source } from "./source.ts";
import { check, spec } from "./spec.ts";

export default defineKind({
  summary: "Finds a release of a GitHub repository, or one of its tags when it has no release.",
  spec,
  check,
  reach: () => "network",
  source,
  condition,
});
