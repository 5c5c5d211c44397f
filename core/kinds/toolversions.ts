import * as z from "zod";
import { notFound } from "../base/errors.ts";
import { findTool, setTool } from "../formats/tool-versions.ts";
import { flag } from "../model/fields.ts";
import { defineKind } from "../model/kind.ts";
import { requiredText } from "./fields.ts";
import { editFiles } from "./files/edit.ts";
import { allEqual, readOneFile, testEveryFile } from "./files/read.ts";
import { checkFiles, fileFields, reachOfFiles, valueField } from "./files/spec.ts";

function versionOf(text: string, tool: string, hint = ""): string {
  const found = findTool(text, tool);
  if (!found) throw notFound(`there is no tool "${tool}"${hint}`);
  return found.text;
}

export default defineKind({
  summary: "Reads, checks or sets a tool's version in .tool-versions files.",
  spec: z.object({
    ...fileFields,
    key: requiredText("The tool, such as nodejs. Of several versions on its line, the first counts."),
    value: valueField,
    createmissingkey: flag("For a target: adds the tool when the file lacks it."),
  }),
  check: checkFiles,
  reach: reachOfFiles,

  source: (spec, context) => readOneFile(spec, context, (text) => ({ value: versionOf(text, spec.key) })),

  condition: (spec, context) =>
    testEveryFile(spec, context, (text) =>
      allEqual(spec.key, [versionOf(text, spec.key)], spec.value || context.input),
    ),

  async target(spec, context) {
    const value = spec.value || context.input.trim();
    const { transitions } = await editFiles(spec, context, spec.key + value, (text) => {
      if (!spec.createmissingkey) versionOf(text, spec.key, "; createmissingkey: true adds it");
      return setTool(text, spec.key, value);
    });
    return { transitions };
  },
});
