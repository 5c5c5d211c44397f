/** The versions that a module's authors have withdrawn, after https://go.dev/ref/mod#go-mod-file-retract. */
import { compareVersions, parseVersion, type Version } from "../versions/semver.ts";

const DIRECTIVE = /^[ \t]*retract\b[ \t]*(?:\(([^()]*)\)|(.*))/gm;
/** A closed range, or one version. */
const ENTRY = /\[([^[\]]*)\]|[^\s[\]]+/g;
/** Anyone can publish a module, and each entry is compared with every version. */
const MAX_ENTRIES = 200;
const MAX_CHARACTERS = 2 ** 20;

/** The version whose `go.mod` Go reads them from: the highest release, else prerelease. `+incompatible` ones have none. */
export function retractingVersion(names: string[]): string | undefined {
  const versions = names
    .flatMap((name) => {
      const version = parseVersion(name);
      return version && !version.metadata ? [{ name, version }] : [];
    })
    .sort((a, b) => compareVersions(a.version, b.version));
  return (versions.findLast(({ version }) => !version.prerelease) ?? versions.at(-1))?.name;
}

/** Like Go with a dependency's `go.mod`, it passes over what it does not understand. */
export function withoutRetracted(names: string[], goMod: string): string[] {
  const directives = goMod
    .slice(0, MAX_CHARACTERS)
    .replace(/\/\/.*|"/g, "")
    .matchAll(DIRECTIVE);
  const entries = [...directives].flatMap(([, block, line = ""]) => [...(block ?? line).matchAll(ENTRY)]);
  const ranges = entries.slice(0, MAX_ENTRIES).flatMap(([entry, range = entry]): [Version, Version][] => {
    const [low, high = low] = range.split(",", 2).map((end) => parseVersion(end.trim()));
    return low && high ? [[low, high]] : [];
  });
  const isRetracted = (version: Version | undefined) =>
    version && ranges.some(([low, high]) => compareVersions(low, version) <= 0 && compareVersions(version, high) <= 0);
  return names.filter((name) => !isRetracted(parseVersion(name)));
}
