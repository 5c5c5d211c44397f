import * as z from "zod";
import { findVersion, readVersion, writeVersion } from "../formats/gomod/index.ts";
import { flag, text } from "../model/fields.ts";
import { defineKind } from "../model/kind.ts";
import { editFiles } from "./files/edit.ts";
import { allEqual, presence, readOneFile, testEveryFile } from "./files/read.ts";
import { checkFiles, reachOfFiles } from "./files/spec.ts";

const gomodSpec = z.object({
  file: text("The file's path. A source or a condition may give an http(s) URL. Default: go.mod."),
  module: text("A required module's path. Without it, the step is about the go line."),
  indirect: flag("Whether the module's line is marked // indirect."),
  replace: flag("Takes the version on the right of the module's replace line."),
  replaceversion: text("With replace: the version on the left of that line. Default: the module's first such line."),
  version: text("The version to compare or to write. Default: the source's value."),
});

const fileOf = ({ file }: z.infer<typeof gomodSpec>) => ({ file: file || "go.mod" });

export default defineKind({
  summary: "Reads, checks or sets the Go version or a module's version in a go.mod file.",
  spec: gomodSpec,
  reach: (spec, usage) => reachOfFiles(fileOf(spec), usage),
  check: (spec, usage) => checkFiles(fileOf(spec), usage),

  source: (spec, context) => readOneFile(fileOf(spec), context, (text) => ({ value: readVersion(text, spec) })),

  condition: (spec, context) =>
    testEveryFile(fileOf(spec), context, (text) => {
      const name = spec.module || "go";
      const found = findVersion(text, spec) ?? "";
      const wanted = spec.version || context.input;
      return wanted ? allEqual(name, [found], wanted) : presence(name, true);
    }),

  async target(spec, context) {
    const version = spec.version || context.input;
    const { transitions } = await editFiles(fileOf(spec), context, version, (text) =>
      writeVersion(text, spec, version),
    );
    return { transitions };
  },
});
