import { readFileSync, statSync } from "node:fs";
import type { Environment } from "../../../core/base/environment.ts";
import { codeOf, invalid, messageOf } from "../../../core/base/errors.ts";
import { decodeText } from "../../../core/base/text/encoding.ts";
import { choosePlace, findPlaces, type Hints } from "../../../core/discovery/init/choose.ts";
import { manifestFor } from "../../../core/discovery/init/manifest.ts";
import { checkOutput, portable, writeManifest } from "./output.ts";
import { readUpstream } from "./upstream.ts";

export interface InitFlags extends Hints {
  output?: string;
}

const MAX_FILE_BYTES = 4 * 2 ** 20;

export async function init(repository: string, path: string, flags: InitFlags, env: Environment): Promise<void> {
  const chosen = flags.output === undefined ? undefined : checkOutput(flags.output);
  const [file, text] = [portable(path), readText(path)];
  const upstream = await readUpstream(repository, env);
  const output = chosen ?? checkOutput(`updatecli.d/${upstream.id}.yaml`);

  const place = choosePlace(findPlaces(file, text, upstream.versions), file, upstream, flags);
  const found = `${file}:${place.line} (${place.key}, now ${place.version || "no version"})`;
  const isKnown =
    !place.version || [...upstream.versions].some((version) => `${version}.`.startsWith(`${place.version}.`));
  const warning = isKnown ? undefined : `${upstream.label} has no version ${place.version}: is this the right place?`;
  writeManifest(output, await manifestFor(upstream, file, place), `${found} follows ${upstream.label}`, warning);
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
