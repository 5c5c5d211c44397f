import { nameMatcher } from "../../workspace/glob.ts";
import type { Asset, Release } from "./types.ts";

/** Oldest first. GitHub's `created_at` is the date of a release's commit, so releases of one commit tie on it. */
export function byCreation(a: Release, b: Release): number {
  return a.createdAt - b.createdAt || (a.publishedAt ?? 0) - (b.publishedAt ?? 0);
}

/** Of the first pages of a list, the releases that are newer than any on later pages. The last ones may tie with those. */
export function surelyNewest(releases: readonly Release[]): Release[] {
  const edge = releases.at(-1)?.createdAt;
  return releases.filter(({ createdAt }) => createdAt !== edge);
}

/** Gives a release's files whose whole name matches the glob, in any letter case. */
export function assetFinder(glob: string): (release: Release) => Asset[] {
  const matches = nameMatcher(glob.toLowerCase());
  return ({ assets = [] }) => assets.filter(({ name }) => matches(name.toLowerCase()));
}
