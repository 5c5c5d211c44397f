/** Finds where names cannot tell which release is the latest, because numberings or families of tags compete. */
import { type Family, OWN } from "./family.ts";
import { normalizePrefix, type Release } from "./release.ts";

/** The main family, or one that carries on from it. */
export interface Member {
  family: Family;
  top: Release;
  has(release: Release): boolean;
}

const MAX_RIVALS = 3;

/** `members` ends with the winner's family. */
export function findRivals(members: readonly Member[], families: readonly Family[], now: number): string[] {
  const [main] = members;
  const winner = members.at(-1);
  if (!main || !winner) return [];
  // A family under another name may be a rename, or a second package whose numbers happen to fit.
  const isRenameCertain = winner.family.prefix === OWN || members.every(({ family }) => family.prefix !== OWN);
  const size = members.reduce((sum, { family }) => sum + family.size, 0);
  const isOwn = members.some(({ family }) => family.prefix === OWN);
  const bearsProjectName = winner.family.prefix === OWN && normalizePrefix(winner.top.prefix) !== OWN;
  const packages = (bearsProjectName ? [] : families)
    .filter((family) => family.isVersioned && family.size >= (isOwn ? size : size / 2))
    .filter((family) => members.every((member) => member.family.prefix !== family.prefix))
    .sort((a, b) => b.size - a.size)
    .slice(0, MAX_RIVALS)
    .map((family) => family.withoutOutliers(now).top)
    .filter((top) => !main.family.continues(top));
  const rivals = [
    ...winner.family.otherNumberings(winner.top, now),
    ...winner.family.acrossDatesAndVersions(winner.top, now),
    ...members.flatMap(({ family }) => family.parallelTops()),
    ...(isRenameCertain ? [] : [main.top]),
    ...packages,
  ];
  return [...new Set(rivals.map(({ name }) => name))].filter((name) => name !== winner.top.name).slice(0, MAX_RIVALS);
}

export function describeDoubt(winner: string, rivals: readonly string[]): string {
  return `names leave the latest stable release in doubt: it may be ${winner}, or ${rivals.join(", or ")}`;
}
