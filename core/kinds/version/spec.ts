import * as z from "zod";
import { text } from "../../model/fields.ts";

const edit = z.object({
  line: z.int().positive().describe("The line that holds the old text."),
  before: text("What stands just before the old text. Default: nothing is checked."),
  from: z.string().describe("The old text."),
  after: text("What stands just after it. Default: the end of the line."),
  to: z.string().describe("The new text."),
  form: z.enum(["range"]).optional().describe("range keeps the old text's operator, v and number of parts."),
  trimprefix: text("A start of the new text that is written elsewhere, as when a variable holds part of a tag."),
  trimsuffix: text("The same for its end."),
  plain: z.boolean().optional().describe("The text is an unquoted YAML value, so one such as 1.10 gets quotes."),
});

export const spec = z.object({
  file: z.string().min(1).describe("The file to edit."),
  name: text("What the version belongs to, for messages and pull requests."),
  current: text("The version in use. Nothing is written when the source's value is lower."),
  edits: z.array(edit).min(1).describe("The places to change, all or none."),
  chart: z
    .object({
      versionincrement: text("As in the helmchart kind."),
      skippackaging: z.boolean().optional().describe("As in the helmchart kind."),
    })
    .optional()
    .describe("Set when the file is in a Helm chart's own folder, to raise the chart's version and update its lock."),
});

export type VersionSpec = z.infer<typeof spec>;
export type VersionEdit = z.infer<typeof edit>;
