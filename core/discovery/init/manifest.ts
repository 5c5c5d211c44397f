import { stringify } from "yaml";
import { escapeRegex } from "../../base/text/escape-regex.ts";
import { sourcePlaceholder } from "../../model/placeholders.ts";
import { pickVersion, type VersionFilter } from "../../versions/filter.ts";
import { splitTagName, versionIn } from "../../versions/read.ts";
import type { Place, Upstream } from "./place.ts";

const HEADER = `# \`bumpline diff\` shows what this would change, and \`bumpline apply\` changes it.
# To stay on one line of versions, give the filter \`kind: semver\` and a \`pattern\` such as "~1.2".
`;

export async function manifestFor(upstream: Upstream, file: string, place: Place): Promise<string> {
  const { id, label, project, source, names } = upstream;
  const placeholder = sourcePlaceholder(id);
  const versionfilter: VersionFilter = {
    kind: "stable",
    regex: await tagPrefixRegex(place, upstream),
    // The target puts back the file's own `v`, or none. Where there is no version yet, the tag's spelling serves.
    output: place.version ? "version" : "tag",
  };
  const latest = versionIn((await pickVersion(names, versionfilter, { project })).name);
  const { kind, transformers, spec } = place.target(placeholder);
  const sections = {
    name: `Bump ${project} in ${file} to ${placeholder}`,
    sources: {
      [id]: {
        name: `Find the latest stable version of ${label}`,
        kind: source.kind,
        spec: { ...source.spec, versionfilter },
        transformers: keepPrecision(place.version, latest, upstream),
      },
    },
    targets: {
      [id]: { name: `Bump ${project} to ${placeholder}`, kind, sourceid: id, transformers, spec: { file, ...spec } },
    },
  };
  const options = { lineWidth: 0, singleQuote: true };
  const text = Object.entries(sections).map(([key, section]) => stringify({ [key]: section }, options));
  // A manifest is a template, and braces from a key or a path must stay text.
  const literal = text
    .join("\n")
    .split(placeholder)
    .map((part) => part.replace(/\{\{|\{$/g, "{{`$&`}}"));
  return HEADER + literal.join(placeholder);
}

/** A file that holds `cli-v1.2.0` follows the tags of that name, even if most of the repository's have another. */
async function tagPrefixRegex({ value, version }: Place, { names, project }: Upstream): Promise<string | undefined> {
  const prefixOf = (name: string) => splitTagName(name)?.prefix ?? "";
  const usual = prefixOf((await pickVersion(names, { kind: "stable" }, { project })).name);
  const held = names.filter((name) => versionIn(name) === version && value.includes(name)).map(prefixOf);
  const [prefix = ""] = held.sort((a, b) => b.length - a.length);
  return prefix.length > 1 && prefix !== usual ? `^${escapeRegex(prefix)}\\d` : undefined;
}

/** `v4` and `1.22` stand for a line of releases, and stay that short. */
function keepPrecision(version: string, latest: string, { versions }: Upstream): object[] | undefined {
  const [parts, latestParts] = [version.split(".").length, latest.split(".").length];
  const isLine = /^[\d.]+$/.test(version) && parts < latestParts && (parts === 1 || !versions.has(version));
  return isLine ? [{ find: `^\\d+${"\\.\\d+".repeat(parts - 1)}` }] : undefined;
}
