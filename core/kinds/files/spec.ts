import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import { isHttp } from "../../clients/http/url.ts";
import { flag, text } from "../../model/fields.ts";
import type { Reach, SpecProblem, Usage } from "../../model/kind.ts";
import { hasPlaceholder } from "../../model/placeholders.ts";
import { problemIf } from "../fields.ts";

export const fileFields = {
  file: text("The file's path. A source or a condition may give an http(s) URL."),
  files: z.array(z.string()).optional().describe("Several files, in place of file. A source takes only one."),
};

export const searchpattern = flag("Reads file and files as patterns of *, ? and […].");
export const valueField = text("The value to compare or to write. Default: the source's value.");

export interface FileChoice {
  file?: string | undefined;
  files?: string[] | undefined;
  searchpattern?: boolean | undefined;
}

export function pathsOf({ file, files = [] }: FileChoice): string[] {
  return [...new Set((file ? [file] : files).map((path) => path.replace(/^file:\/\//, "")))];
}

export function reachOfFiles(spec: FileChoice, { role }: Usage): Reach {
  const paths = pathsOf(spec);
  return role !== "target" && paths.length > 0 && paths.every(isHttp) ? "network" : "files";
}

export function checkFiles(spec: FileChoice, { role }: Usage): SpecProblem[] {
  const paths = pathsOf(spec);
  const field = spec.file ? "file" : "files";
  return [
    ...problemIf(paths.length === 0, "file", "is required"),
    ...problemIf(spec.file && spec.files?.length, "files", "cannot be used together with file"),
    ...problemIf(role === "source" && paths.length > 1, field, "must name one file in a source"),
    ...problemIf(role === "target" && paths.some(isHttp), field, "cannot be a URL in a target"),
  ];
}

/** Checks a key or a pattern, unless a source's value is still to be put into it. */
export function checkSyntax(
  path: SpecProblem["path"],
  written: string | undefined,
  parse: (text: string) => unknown,
): SpecProblem[] {
  try {
    if (written && !hasPlaceholder(written)) parse(written);
    return [];
  } catch (error) {
    if (!(error instanceof BumplineError)) throw error;
    return [{ path, message: error.message }];
  }
}
