import * as z from "zod";
import { parsePath, readAttribute, writeAttribute } from "../formats/hcl/index.ts";
import { text } from "../model/fields.ts";
import { defineKind } from "../model/kind.ts";
import { problemIf } from "./fields.ts";
import { editFiles } from "./files/edit.ts";
import { allEqual, readOneFile, testEveryFile } from "./files/read.ts";
import { checkFiles, checkSyntax, fileFields, reachOfFiles, valueField } from "./files/spec.ts";

export default defineKind({
  summary: "Reads, checks or sets an attribute in HCL files, such as Terraform's or Packer's.",
  spec: z.object({
    ...fileFields,
    path: text("Block types, labels and the attribute, joined by dots, such as resource.helm_release.web.version."),
    value: valueField,
  }),
  reach: reachOfFiles,

  check: (spec, usage) => [
    ...checkFiles(spec, usage),
    ...problemIf(!spec.path, "path", "is required"),
    ...checkSyntax(["path"], spec.path, parsePath),
  ],

  source: ({ path = "", ...spec }, context) =>
    readOneFile(spec, context, (text) => ({ value: readAttribute(text, path) })),

  condition: ({ path = "", ...spec }, context) =>
    testEveryFile(spec, context, (text) => allEqual(path, [readAttribute(text, path)], spec.value || context.input)),

  async target({ path = "", ...spec }, context) {
    const value = spec.value || context.input;
    const { transitions } = await editFiles(spec, context, value, (text) => writeAttribute(text, path, value));
    const sequences = value.match(/[$%]\{[^{}]*\}/g) ?? [];
    const added = sequences.find((sequence) => transitions.some(({ from }) => !from?.includes(sequence)));
    if (added) context.warn(`${added} is new in ${path}, so it is written as text and will not be evaluated`);
    // Updatecli writes a value as it is, so a manifest may have done the escaping itself.
    const escaped = /\\[nrtuU"\\]/.exec(value)?.[0];
    if (escaped && transitions.length > 0) context.warn(`${escaped} is written to ${path} as text, not as an escape`);
    return { transitions };
  },
});
