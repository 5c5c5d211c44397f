import { invalid, messageOf } from "../../base/errors.ts";
import { escapeRegex } from "../../base/text/escape-regex.ts";
import { withoutLineEnd } from "../../base/text/lines.ts";
import type { Transformer } from "../../model/transformers.ts";

type Key = keyof Transformer;
type Settings = Required<Transformer>;

const transformations: { [K in Key]: (value: string, setting: Settings[K]) => string | Promise<string> } = {
  addprefix: (value, prefix) => prefix + value,
  addsuffix: (value, suffix) => value + suffix,
  trimprefix: (value, prefix) => (value.startsWith(prefix) ? value.slice(prefix.length) : value),
  trimsuffix: (value, suffix) => (value.endsWith(suffix) ? value.slice(0, -suffix.length) : value),
  replacers: replaceInOnePass,
  replacer: (value, pair) => replaceInOnePass(value, [pair]),
  find: async (value, pattern) => (await firstMatch(value, pattern))[0] ?? "",
  findsubmatch: findSubmatch,
  semverinc: increment,
  quote,
  unquote: (value) => value.replace(/^"+|(?<!")"+$/g, ""),
  jsonmatch: matchJson,
};

/** These work at a value's end, which in a one-line file such as `VERSION` lies before the line end. */
const AT_END = new Set<Key>(["addsuffix", "trimsuffix", "semverinc", "quote", "unquote"]);

async function applyKey<K extends Key>(key: K, value: string, setting: Settings[K] | undefined) {
  if (!setting) return value;
  const line = AT_END.has(key) && !/[\r\n]/.test(String(setting)) ? withoutLineEnd(value) : value;
  return (await transformations[key](line, setting)) + value.slice(line.length);
}

export async function transform(input: string, transformers: readonly Transformer[]): Promise<string> {
  let value = input;
  for (const [index, entry] of transformers.entries()) {
    if (withoutLineEnd(value) === "") throw invalid(`transformer ${index + 1} has an empty input`);
    for (const key of Object.keys(transformations) as Key[]) {
      try {
        value = await applyKey(key, value, entry[key]);
      } catch (error) {
        throw invalid(`transformer ${index + 1} (${key}): ${messageOf(error)}`, error);
      }
    }
  }
  return value;
}

/** The first listed pair wins at each position, and what it wrote is not looked at again. */
function replaceInOnePass(value: string, pairs: Settings["replacers"]): string {
  if (pairs.length === 0) return value;
  const literals = pairs.map(({ from = "" }) => escapeRegex(from));
  return value.replace(new RegExp(literals.join("|"), "gu"), (found) => {
    return pairs.find(({ from = "" }) => from === found)?.to ?? "";
  });
}

/** Go's `$` does not match before a last line end, so a one-line file is also tried without it. */
async function firstMatch(value: string, pattern: string): Promise<readonly (string | undefined)[]> {
  const { compileRegex } = await import("../../base/text/regex.ts");
  const regex = compileRegex(pattern);
  const groups = regex.find(value)?.groups ?? [];
  const line = withoutLineEnd(value);
  return groups[0] || line === value ? groups : (regex.find(line)?.groups ?? groups);
}

async function findSubmatch(value: string, { pattern, captureindex = 0, capturepattern }: Settings["findsubmatch"]) {
  const groups = await firstMatch(value, pattern);
  if (!capturepattern || groups.length === 0) return groups[captureindex] ?? "";
  // A group such as `([^-]+)` takes in a one-line file's line end, which belongs after the text that is built.
  const line = withoutLineEnd(value);
  let lineEnd = "";
  const built = capturepattern.replace(/\\(\d)/g, (whole, digit) => {
    const group = digit < groups.length ? (groups[digit] ?? "") : whole;
    const bare = line === value ? group : withoutLineEnd(group);
    lineEnd ||= group.slice(bare.length);
    return bare;
  });
  return built + lineEnd;
}

async function increment(value: string, parts: string): Promise<string> {
  const { formatVersion, incrementVersion, parseVersion } = await import("../../versions/semver.ts");
  let version = parseVersion(value);
  if (!version) throw invalid(`"${value}" is not a version`);
  for (const part of parts.split(",")) {
    if (part !== "major" && part !== "minor" && part !== "patch") {
      throw invalid(`"${part}" is not major, minor or patch`);
    }
    version = incrementVersion(version, part);
  }
  return formatVersion(version);
}

async function quote(value: string): Promise<string> {
  return (await import("../../template/go/quote.ts")).goQuote(value);
}

async function matchJson(value: string, settings: Settings["jsonmatch"]): Promise<string> {
  const { key, nomatchresult, joinmultiplematches, multiplematchselector: selector } = settings;
  const { selectJson } = await import("../../formats/json/select.ts");
  const found = selectJson(value, key, "dasel/v2");
  if (found.length === 0) {
    if (!nomatchresult) throw invalid(`nothing matches "${key}"`);
    return nomatchresult === "<input>" ? value : nomatchresult === "<blank>" ? "" : nomatchresult;
  }
  if (found.length === 1 || joinmultiplematches) return found.join(joinmultiplematches);
  if (!selector)
    throw invalid(`"${key}" has ${found.length} matches; set joinmultiplematches or multiplematchselector`);
  const index = selector === "first" ? 0 : selector === "last" ? -1 : Number(/^\[(-?\d+)\]/.exec(selector)?.[1]);
  const chosen = Number.isNaN(index) ? undefined : found.at(index);
  if (chosen === undefined) throw invalid(`"${selector}" picks none of the ${found.length} matches of "${key}"`);
  return chosen;
}
