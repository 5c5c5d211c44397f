import * as z from "zod";
import { flag, text } from "../../model/fields.ts";
import type { SpecProblem, Usage } from "../../model/kind.ts";
import { age } from "../../versions/age.ts";
import { versionFilter } from "../../versions/filter.ts";
import { problemIf } from "../fields.ts";
import { checkLogin, hasAge, loginFields, NO_DATES } from "../remote/fields.ts";

const INCREMENTS = ["major", "minor", "patch", "auto", "none"] as const;

export const spec = z.object({
  name: z.string().default("").describe("The chart's name; for a target, its folder."),
  url: z
    .string()
    .default("")
    .describe("The repository: an http(s) or oci URL, or the path of an index.yaml or its folder."),
  version: text("What a condition looks for; with an index, also a constraint. Default: its source's value."),
  versionfilter: versionFilter.optional(),
  age: age.optional(),
  ...loginFields,
  file: text("The file that a target edits, inside the chart. Default: values.yaml."),
  key: text("The key that a target sets, as in the yaml kind."),
  value: text("What a target writes. Default: its source's value."),
  versionincrement: text(
    `How a change raises the chart's version: a comma list of ${INCREMENTS.join(", ")}. Default: minor.`,
  ),
  appversion: flag("Also writes the value to the chart's appVersion, if it has one."),
  skippackaging: flag("Leaves the chart's lock file alone when its dependencies change."),
});

export type Spec = z.infer<typeof spec>;

export type ChartSettings = Pick<Spec, "name" | "versionincrement" | "skippackaging">;

export const isOci = (url: string) => url.startsWith("oci://");

export function incrementsOf({ versionincrement }: ChartSettings): (typeof INCREMENTS)[number][] {
  return (versionincrement || "minor")
    .split(",")
    .flatMap((part) => INCREMENTS.filter((known) => known === part.trim()));
}

export function check(spec: Spec, { role, hasInput }: Usage): SpecProblem[] {
  if (role !== "target") {
    return [
      ...checkLogin(spec),
      ...problemIf(!spec.name && !isOci(spec.url), "name", "is required"),
      ...problemIf(isOci(spec.url) && hasAge(spec.age), "age", `is not supported: ${NO_DATES}`),
    ];
  }
  const isWellFormed = new Set(incrementsOf(spec)).size === (spec.versionincrement ?? "").split(",").length;
  return [
    ...problemIf(!spec.key, "key", "is required"),
    ...problemIf(!spec.value && !hasInput, "value", "is needed when no source feeds the target"),
    ...problemIf(
      !isWellFormed,
      "versionincrement",
      `must be a comma list of ${INCREMENTS.join(", ")}, each at most once`,
    ),
  ];
}
