export interface ReleaseFlags {
  draft: boolean;
  prerelease: boolean;
}

export type ReleaseType = "release" | "prerelease" | "draft";

/** A draft of a prerelease is a draft. */
export function typeOfRelease({ draft, prerelease }: ReleaseFlags): ReleaseType {
  return draft ? "draft" : prerelease ? "prerelease" : "release";
}

/**
 * Keeps the releases of the wanted types, in their order; with none wanted, plain releases.
 * `latest` overrides the rest, and GitHub has a list of its own for it: pass that list, and it is kept whole.
 */
export function filterReleases<Item extends ReleaseFlags>(
  releases: readonly Item[],
  wanted: Partial<Record<ReleaseType | "latest", boolean>> = {},
): Item[] {
  if (wanted.latest) return [...releases];
  const types = wanted.release || wanted.prerelease || wanted.draft ? wanted : { release: true };
  return releases.filter((release) => types[typeOfRelease(release)]);
}
