/** `jq-1.8.2rc1` is the prefix `jq-`, the digits `1.8.2` and the suffix `rc1`. */
export interface TagName {
  prefix: string;
  digits: string;
  suffix: string;
}

const MAX_LENGTH = 256;
/** From the surest sign of a version to the weakest, so that `log4j-2.1` and `s3-1_2` keep their names whole. */
const SHAPES = [/\d+(?:\.\d+)+/, /^\d+(?=\.v[\da-f_]{12})/, /\d+(?:_\d+)+/, /\d+(?:-\d+)+/, /(?<![a-z\d])v?\d+|\d+$/i];

export function splitTagName(name: string): TagName | undefined {
  if (name.length > MAX_LENGTH) return undefined;
  for (const shape of SHAPES) {
    const found = shape.exec(name);
    if (!found) continue;
    const end = found.index + found[0].length;
    const start = /^v/i.test(found[0]) ? found.index + 1 : found.index;
    return { prefix: name.slice(0, start), digits: name.slice(start, end), suffix: name.slice(end) };
  }
  return undefined;
}

/** The version in a name: `4.2.4` in `v4.2.4`, `8.21.0` in `curl-8_21_0`. A name with none is given back whole. */
export function versionIn(name: string): string {
  const parts = splitTagName(name);
  return parts ? parts.digits.replaceAll("_", ".") + parts.suffix : name;
}
