import { ParameterError, type Parameters, readParameters, type Values } from "../parameters.ts";

export const SHIELDS_TAG_PARAMETERS = {
  sort: { values: ["date", "semver"], description: "Takes the newest or the greatest. Default: date." },
  include_prereleases: { description: "Counts prereleases. A bare flag: it takes no value." },
  filter: { description: "A pattern for the whole name, in which * is any text and a leading ! inverts." },
} as const satisfies Parameters;

export const SHIELDS_RELEASE_PARAMETERS = {
  ...SHIELDS_TAG_PARAMETERS,
  display_name: { values: ["tag", "release"], description: "Shows the tag, or the release's title. Default: tag." },
} as const satisfies Parameters;

export type ShieldsQuery = Omit<Values<typeof SHIELDS_RELEASE_PARAMETERS>, "include_prereleases"> & {
  takesPrereleases: boolean;
};

export function parseShieldsQuery(subject: "tag" | "release", search: URLSearchParams): ShieldsQuery {
  const table = subject === "tag" ? SHIELDS_TAG_PARAMETERS : SHIELDS_RELEASE_PARAMETERS;
  const { include_prereleases, ...values } = readParameters(table, (name) => search.get(name) ?? undefined);
  if (include_prereleases) throw new ParameterError("include_prereleases", "takes no value");
  return { ...values, takesPrereleases: search.has("include_prereleases") };
}

/** Ignores case. Searches piece by piece, so no pattern can make it backtrack. */
export function globMatcher(filter = "*"): (name: string) => boolean {
  const isInverted = filter.startsWith("!");
  const [head = "", ...middle] = filter.slice(Number(isInverted)).toLowerCase().split("*");
  const tail = middle.pop();
  const pieces = middle.filter(Boolean);
  const matches = (name: string) => {
    if (tail === undefined || !name.startsWith(head)) return name === head;
    let at = head.length;
    for (const piece of pieces) {
      const found = name.indexOf(piece, at);
      if (found === -1) return false;
      at = found + piece.length;
    }
    return name.length - tail.length >= at && name.endsWith(tail);
  };
  return (name) => matches(name.toLowerCase()) !== isInverted;
}
