/** Where `init` writes its manifest, and what it says afterwards. */

import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { invalid } from "../../../core/base/errors.ts";
import { stdout } from "../render/output.ts";
import { MARKS } from "../render/report.ts";
import { openTerminal } from "../render/terminal.ts";

export const portable = (path: string) => relative(".", path).replaceAll(sep, "/");

/** Gives the path as messages show it. */
export function checkOutput(path: string): string {
  const output = portable(path);
  if (!/(^|\/)[^_/][^/]*\.ya?ml$/.test(output)) {
    throw invalid("--output: a manifest's name ends in .yaml or .yml, and does not start with _");
  }
  if (lstatSync(output, { throwIfNoEntry: false })) throw invalid(`${output} exists; name another with --output`);
  return output;
}

export function writeManifest(output: string, manifest: string, summary: string, warning?: string): void {
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, manifest, { flag: "wx" });

  const { print, paint } = openTerminal(stdout);
  const word = /^[\w./-]+$/.test(output) ? output : `'${output.replaceAll("'", "'\\''")}'`;
  const config = /^updatecli\.(d\/|yaml$)/.test(output) ? "" : ` -c ${word}`;
  print(`${paint("green", MARKS.success)} ${paint(undefined, `wrote ${output}: ${summary}`)}`);
  if (warning) print(paint("yellow", warning));
  print(
    paint(undefined, `See the change with \`bumpline diff${config}\`, and make it with \`bumpline apply${config}\`.`),
  );
}
