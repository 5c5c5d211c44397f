import { compareReleases, type Release } from "./stable-release.ts";

/** So many releases past a leap make it a change of numbering. */
const ESTABLISHED = 3;
/** Dated tags that stopped so long ago belong to a numbering that was given up. */
const DORMANT_YEARS = 3;

/** The tags at the top of a family that are no part of its run of versions: `v999.0.0`, a lone date, an old scheme. */
export function findStrays(family: readonly Release[], now: number): Set<Release> {
  const dotted = family.filter(({ numbers }) => numbers.length > 1);
  // Among dotted versions, a bare number is a moving tag such as `v4`, a date or a build.
  const isMostlyDotted = dotted.length * 2 > family.length;
  const strays = new Set(isMostlyDotted ? family.filter(({ numbers }) => numbers.length === 1) : []);
  const ordered = (isMostlyDotted ? dotted : [...family]).sort((a, b) => compareReleases(b, a));
  let start = 0;
  for (let at = 1; at - start < ordered.length - at; at++) {
    const [above, below] = [ordered[at - 1], ordered[at]];
    if (!above || !below || !isLeap(above, below)) continue;
    const run = ordered.slice(start, at);
    if (isEstablished(run, below, now)) break;
    for (const stray of run) strays.add(stray);
    start = at;
  }
  return strays;
}

function isLeap({ numbers: high }: Release, { numbers: low }: Release): boolean {
  const [major = 0, minor = 0] = high;
  const [lowMajor = 0, lowMinor = 0] = low;
  if (major === lowMajor) return minor > lowMinor * 3 + 50;
  const isPlaceholder = high.length > 2 && high.every((number) => /^9+$/.test(String(number)));
  return major > lowMajor * 2 + 10 || (isPlaceholder && major > lowMajor);
}

function isEstablished(run: Release[], below: Release, now: number): boolean {
  if (run.length < ESTABLISHED) return false;
  const year = /^(?:19|20)\d\d(?=(?:\d\d){0,5}$)/.exec(String(run[0]?.numbers[0]))?.[0];
  if (year) return Number(year) >= new Date(now).getUTCFullYear() - DORMANT_YEARS;
  return run.some(({ prefix }) => prefix === below.prefix);
}
