import * as z from "zod";
import { compileRegex } from "../../base/text/regex.ts";
import { flag, text } from "../../model/fields.ts";
import type { SpecProblem, Usage } from "../../model/kind.ts";
import { problemIf } from "../fields.ts";
import { checkFiles, checkSyntax, fileFields, pathsOf, searchpattern } from "../files/spec.ts";

export const spec = z.object({
  ...fileFields,
  line: z.number().int().min(0).optional().describe("Works on this line alone, counted from 1."),
  content: text("The text to compare or to write. Default: the source's value."),
  matchpattern: text("A regular expression in Go's syntax. A target replaces every match."),
  replacepattern: text("For a target: what replaces each match, in which $1 and $name are its groups."),
  forcecreate: flag("For a target: creates the file, and its folders, when it is missing."),
  searchpattern,
  template: text("For a target: the path or URL of a Go template for the whole file, which sees .source."),
  templatedata: z.record(z.string(), z.unknown()).optional().describe("More values for the template."),
});

export type Spec = z.infer<typeof spec>;

const EXCLUSIONS = [
  ["line", ["matchpattern", "replacepattern", "forcecreate"]],
  ["content", ["replacepattern"]],
  ["template", ["content", "line", "matchpattern", "replacepattern"]],
] as const;

export function check(spec: Spec, usage: Usage): SpecProblem[] {
  const { role } = usage;
  const hasData = Object.keys(spec.templatedata ?? {}).length > 0;
  return [
    ...checkFiles(spec, usage),
    ...EXCLUSIONS.flatMap(([field, others]) =>
      others.flatMap((other) => problemIf(spec[field] && spec[other], other, `cannot be used together with ${field}`)),
    ),
    ...(["replacepattern", "forcecreate"] as const).flatMap((field) =>
      problemIf(role !== "target" && spec[field], field, "works only in a target"),
    ),
    ...problemIf(role === "source" && spec.content, "content", "does not work in a source"),
    ...problemIf(spec.line && pathsOf(spec).length > 1, "line", "cannot be used with several files"),
    ...problemIf(
      role === "target" && spec.replacepattern && !spec.matchpattern && !spec.line && !spec.template,
      "replacepattern",
      "needs matchpattern; without it the whole file would be replaced",
    ),
    ...problemIf(hasData && !spec.template, "templatedata", "needs template"),
    ...checkSyntax(["matchpattern"], spec.matchpattern, compileRegex),
  ];
}
