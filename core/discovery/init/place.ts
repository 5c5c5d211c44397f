/** The repository that the manifest follows. */
export interface Upstream {
  label: string;
  project: string;
  /** Usable as a step's id and a file's name. */
  id: string;
  /** What the source chooses from. */
  names: string[];
  tags: string[];
  /** The version in each tag. */
  versions: ReadonlySet<string>;
  source: { kind: string; spec: object };
}

/** Somewhere in a file that may hold the version. */
export interface Place {
  line: number;
  /** As `--key` names it. */
  key: string;
  /** The value, or the line, around the version. */
  value: string;
  /** Empty where the value is blank or `latest`. */
  version: string;
  /** Text nearby that may name the project. */
  context: string;
  /** Places of one group are written by one target. */
  group?: string;
  /** The target that writes here, given the placeholder for the new version. */
  target(placeholder: string): { kind: string; spec: object; transformers?: object[] };
}

export interface Mention {
  start: number;
  version: string;
}

/** Dotted numbers, `v4`, or a number that is a whole value or an image's tag. */
const NUMBERS = /(?<![\d.])\d+(?:\.\d+)+|(?<=\bv|^|[:@=] ?["']?)\d+(?![\w.])/g;
const PRERELEASE = /^[-.]?(?:alpha|beta|rc|pre)(?:[-.]?\d+)?(?![a-z])/i;
const MAX_SUFFIX = 40;

/** The versions in a text. The repository's own tell what belongs to one: `+k3s1` does, and `-alpine` does not. */
export function mentionsIn(text: string, known: ReadonlySet<string>): Mention[] {
  const mentions: Mention[] = [];
  let done = 0;
  for (const { 0: digits, index: start } of text.matchAll(NUMBERS)) {
    if (start < done) continue;
    const rest = text.slice(start + digits.length, start + digits.length + MAX_SUFFIX);
    const suffixes = [...rest.matchAll(/(?<=[a-z\d])(?![a-z\d])/gi)].map(({ index }) => rest.slice(0, index));
    const suffix = suffixes.findLast((one) => known.has(digits + one)) ?? PRERELEASE.exec(rest)?.[0] ?? "";
    mentions.push({ start, version: digits + suffix });
    done = start + digits.length + suffix.length;
  }
  return mentions;
}

/** For a value that a target can write whole: its one version, and the transformers that put the rest back. */
export function readValue(value: string, known: ReadonlySet<string>) {
  if (value === "" || value === "latest") return { version: "", transformers: undefined };
  const all = /\s/.test(value) ? [] : mentionsIn(value, known);
  const dotted = all.filter(({ version }) => version.includes("."));
  // In `3.18.0-alpine3.20`, the second version is part of the flavour.
  const [mention, ...others] = dotted.length > 0 ? dotted : all;
  if (!mention || (others.length > 0 && (mention.start > 1 || others.some((one) => one.version === mention.version)))) {
    return undefined;
  }
  const [addprefix, addsuffix] = [value.slice(0, mention.start), value.slice(mention.start + mention.version.length)];
  const transformers = [...(addprefix ? [{ addprefix }] : []), ...(addsuffix ? [{ addsuffix }] : [])];
  return { version: mention.version, transformers: transformers.length > 0 ? transformers : undefined };
}
