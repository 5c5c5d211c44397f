import { posix } from "node:path";
import { hasFault } from "../../base/errors.ts";
import { placesInDockerfile } from "./in-dockerfile.ts";
import { placesInText } from "./in-text.ts";
import { placesInJson, placesInYaml } from "./in-tree.ts";
import type { Place } from "./place.ts";

const FORMATS = [
  [/\.ya?ml$/i, placesInYaml],
  [/\.jsonc?$/i, placesInJson],
  [/(^|\.)(docker|container)file($|[._-])/i, placesInDockerfile],
] as const;

/** By the file's own format where that reaches the version, and otherwise by the text of its line. */
export function findPlaces(file: string, text: string, known: ReadonlySet<string>): Place[] {
  const find = FORMATS.find(([name]) => name.test(posix.basename(file)))?.[1];
  let places: Place[] = [];
  try {
    places = find?.(text, known) ?? [];
  } catch (error) {
    // A Helm template, say, is not YAML until it is rendered.
    if (!hasFault(error, "invalid")) throw error;
  }
  const taken = new Set(places.map(({ line }) => line));
  return [...places, ...placesInText(text, known, taken)].sort((a, b) => a.line - b.line);
}
