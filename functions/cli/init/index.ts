import { lstatSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import type { Environment } from "../../../core/base/environment.ts";
import { codeOf, invalid, messageOf } from "../../../core/base/errors.ts";
import { decodeText } from "../../../core/base/text/encoding.ts";
import { choosePlace, findPlaces, type Hints } from "../../../core/discovery/init/choose.ts";
import { manifestFor } from "../../../core/discovery/init/manifest.ts";
import { MARKS } from "../render/report.ts";
import { openTerminal } from "../render/terminal.ts";
import { readUpstream } from "./upstream.ts";

export interface InitFlags extends Hints {
  output?: string;
}

const MAX_FILE_BYTES = 4 * 2 ** 20;

const portable = (path: string) => relative(".", path).replaceAll(sep, "/");

export async function init(repository: string, path: string, flags: InitFlags, env: Environment): Promise<void> {
  if (flags.output !== undefined && !/(^|\/)[^_/][^/]*\.ya?ml$/.test(portable(flags.output))) {
    throw invalid("--output: a manifest's name ends in .yaml or .yml, and does not start with _");
  }
  const [file, text] = [portable(path), readText(path)];
  const upstream = await readUpstream(repository, env);
  const output = portable(flags.output ?? `updatecli.d/${upstream.id}.yaml`);
  if (lstatSync(output, { throwIfNoEntry: false })) throw invalid(`${output} exists; name another with --output`);

  const place = choosePlace(findPlaces(file, text, upstream.versions), file, upstream, flags);
  const manifest = await manifestFor(upstream, file, place);
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, manifest, { flag: "wx" });

  const { print, paint } = openTerminal(process.stdout);
  const word = /^[\w./-]+$/.test(output) ? output : `'${output.replaceAll("'", "'\\''")}'`;
  const config = /^updatecli\.(d\/|yaml$)/.test(output) ? "" : ` -c ${word}`;
  const found = `${file}:${place.line} (${place.key}, now ${place.version || "no version"})`;
  print(`${paint("green", MARKS.success)} ${paint(undefined, `wrote ${output}: ${found} follows ${upstream.label}`)}`);
  const isKnown = [...upstream.versions].some((version) => `${version}.`.startsWith(`${place.version}.`));
  if (place.version && !isKnown)
    print(paint("yellow", `${upstream.label} has no version ${place.version}: is this the right place?`));
  print(
    paint(undefined, `See the change with \`bumpline diff${config}\`, and make it with \`bumpline apply${config}\`.`),
  );
}

function readText(path: string): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw invalid("it is not a file");
    if (stats.size > MAX_FILE_BYTES) throw invalid(`it is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    const { text } = decodeText(readFileSync(path), path);
    if (text.includes("\0")) throw invalid("it is not text");
    return text.replaceAll("\r\n", "\n");
  } catch (error) {
    throw invalid(`cannot read ${path}: ${codeOf(error) === "ENOENT" ? "no such file" : messageOf(error)}`, error);
  }
}
