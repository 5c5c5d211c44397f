import { posix } from "node:path";
import { hasFault, invalid } from "../../base/errors.ts";
import { placesInDockerfile } from "./in-dockerfile.ts";
import { placesInText } from "./in-text.ts";
import { placesInJson, placesInYaml } from "./in-tree.ts";
import type { Place, Upstream } from "./place.ts";

export interface Hints {
  key?: string;
  line?: number;
}

const MAX_LISTED = 20;
const IP_ADDRESS = /^\d{1,3}(\.\d{1,3}){3}$/;
const DIGEST = /@sha\d+:[\da-f]{32}/;

/** `helmVersion` and `HELM_VERSION` are both ` helm version `. */
function wordsOf(text: string): string {
  const spaced = text.replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();
  return ` ${spaced.replace(/[^a-z\d]+/g, " ").trim()} `;
}

/** `$.a['b'][0]` and `a.b.[0]` are one key. */
const normalKey = (key: string) => key.match(/[^$.[\]'"\\]+/g)?.join(".") ?? key;

const FORMATS = [
  [/\.ya?ml$/i, placesInYaml],
  [/\.jsonc?$/i, placesInJson],
  [/(^|\.)(docker|container)file($|[._-])/i, placesInDockerfile],
] as const;

/** Finds places by parsing the file, and on the lines where that finds none, by their text. */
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

/** The place that the user named, else the one that mentions the project or holds one of its versions. A tie is an error. */
export function choosePlace(all: Place[], file: string, { project, versions }: Upstream, { key, line }: Hints): Place {
  const isNamed = (place: Place) => wordsOf(`${place.key} ${place.context} ${place.value}`).includes(wordsOf(project));
  const isLikely = (place: Place) => {
    const { version, value } = place;
    if (IP_ADDRESS.test(version)) return versions.has(version) || isNamed(place);
    return version.includes(".") || (version !== "" && value.includes(`v${version}`) && isNamed(place));
  };
  const scoreOf = (place: Place) => Number(isNamed(place)) + Number(versions.has(place.version));

  const hasHints = key !== undefined || line !== undefined;
  const matchesHints = (place: Place) =>
    (line ?? place.line) === place.line && normalKey(key ?? place.key) === normalKey(place.key);
  const likely = all.filter(isLikely);
  const candidates = hasHints ? all.filter(matchesHints) : likely;
  const top = candidates.reduce((best, place) => Math.max(best, scoreOf(place)), 0);
  const best = candidates.filter((place) => scoreOf(place) === top);

  const [place] = best;
  if (place && best.every((other) => other === place || (place.group && other.group === place.group))) {
    if (!DIGEST.test(place.value)) return place;
    throw invalid(
      `${file}:${place.line} pins a digest, which a new version would not match; use the dockerdigest kind`,
    );
  }
  if (place) throw invalid(`${file} has several places for the version; choose with --key or --line:${list(best)}`);
  const where = [key !== undefined && ` at the key ${key}`, line !== undefined && ` on line ${line}`].filter(Boolean);
  const advice =
    likely.length > 0 ? `; it has these:${list(likely)}` : hasHints ? "" : "; point to it with --key or --line";
  throw invalid(`found no version in ${file}${where.join("")}${advice}`);
}

function list(places: Place[]): string {
  const shown = places.slice(0, MAX_LISTED).map(({ line, key, version }) => `\n  line ${line}: ${key} = ${version}`);
  const more = places.length > MAX_LISTED ? `\n  and ${places.length - MAX_LISTED} more` : "";
  return shown.join("").replace(/[^\P{Cc}\n]/gu, "?") + more;
}
