import { BUILD_OF_COMMIT, compareLoosely } from "../read.ts";
import { compareReleases, normalizePrefix, type Release } from "./release.ts";

/** The normalized prefix of the project's own tags: those with none, with `v` or `release-`, or with its name. */
export const OWN = "";

/** A jump in the numbers that this many releases follow is a new numbering, and no mistake. */
const ESTABLISHED = 3;
/** Dated tags that stopped so long ago belong to a numbering that was given up. */
const DORMANT_YEARS = 3;
const MIN_RENAMED = 2;
/** A project whose patch numbers stay below this has not counted up to 90. */
const SMALL_PATCH = 30;
/** Outliers lie at the top, so only the highest lines are kept, and memory does not grow with the list. */
const KEPT_LINES = 1000;

/** The releases that share their first two numbers. */
interface Line {
  top: Release;
  size: number;
}

class Lines {
  size = 0;
  #lines = new Map<string, Line>();
  #last: Line | undefined;

  add(release: Release): void {
    this.size++;
    // Neighbours in a list are mostly of one line, which saves building its key.
    const line = this.#last && isSameLine(this.#last.top, release) ? this.#last : this.#lineOf(release);
    if (line.size++ > 0 && compareReleases(release, line.top) > 0) line.top = release;
    this.#last = line;
    if (this.#lines.size <= 2 * KEPT_LINES) return;
    this.#lines = new Map(this.#ordered().slice(0, KEPT_LINES));
    this.#last = undefined;
  }

  #lineOf(release: Release): Line {
    const key = `${release.numbers[0]}.${release.numbers[1]}${isInNineties(release) ? ".9x" : ""}`;
    const line = this.#lines.get(key) ?? { top: release, size: 0 };
    this.#lines.set(key, line);
    return line;
  }

  highestFirst(): Line[] {
    return this.#ordered().map(([, line]) => line);
  }

  #ordered(): [string, Line][] {
    return [...this.#lines].sort(([, a], [, b]) => compareReleases(b.top, a.top));
  }
}

/** The releases that share a prefix and a flavour. */
export class Family {
  size = 0;
  /** The normalized prefix, which flavours share. */
  readonly prefix: string;
  #lowest: Release;
  readonly #dotted = new Lines();
  readonly #bare = new Lines();
  /** The project's own dotted tags, apart by whether they carry its name. */
  readonly #spans = new Map<boolean, { lowest: Release; top: Release; size: number }>();

  constructor(prefix: string, first: Release) {
    this.prefix = prefix;
    this.#lowest = first;
    this.add(first);
  }

  add(release: Release): void {
    this.size++;
    (release.numbers.length > 1 ? this.#dotted : this.#bare).add(release);
    if (compareReleases(release, this.#lowest) < 0) this.#lowest = release;
    if (this.prefix !== OWN || release.numbers.length === 1) return;
    const isNamed = release.prefix.length > 1 && normalizePrefix(release.prefix) !== OWN;
    const span = this.#spans.get(isNamed) ?? { lowest: release, top: release, size: 0 };
    if (span.size++ === 0) this.#spans.set(isNamed, span);
    else if (compareLoosely(release, span.top) > 0) span.top = release;
    else if (compareLoosely(release, span.lowest) < 0) span.lowest = release;
  }

  /** Where `1.2` and `project-1.4` ran side by side and ended apart, they may be two products: the last of each. */
  parallelTops(): Release[] {
    const [low, high] = [...this.#spans.values()].sort((a, b) => compareLoosely(a.top, b.top));
    if (!low || !high || Math.min(low.size, high.size) < ESTABLISHED) return [];
    const lineOf = ({ numbers }: Release) => numbers.slice(0, 2).join();
    const isBelow = (a: Release, b: Release) => compareLoosely(a, b) < 0 && lineOf(a) !== lineOf(b);
    const overlap = isBelow(low.lowest, high.lowest) && isBelow(high.lowest, low.top) && isBelow(low.top, high.top);
    return overlap && low.top.numbers[0] === high.top.numbers[0] ? [low.top, high.top] : [];
  }

  /** The last release of each numbering that a jump parts from `top`'s, and that is too large to dismiss. */
  otherNumberings(top: Release, now: number): Release[] {
    if (isRecentYear(top, now)) return [];
    const runs: (Line & { bottom: Release })[] = [];
    for (const line of this.#dotted.highestFirst()) {
      const run = runs.at(-1);
      if (!run || isJump(run.bottom, line.top)) runs.push({ ...line, bottom: line.top });
      else Object.assign(run, { bottom: line.top, size: run.size + line.size });
    }
    const own = runs.findLast((run) => compareReleases(run.top, top) >= 0);
    const needed = Math.max(ESTABLISHED, (own?.size ?? Infinity) / 3);
    return runs.filter((run) => run !== own && run.size >= needed).map((run) => run.top);
  }

  /** Where dates such as `20240102` stand beside dotted versions, the last of the sort that `top` is not of. */
  acrossDatesAndVersions(top: Release, now: number): Release[] {
    const isBare = top.numbers.length === 1;
    const others = isBare ? this.#dotted : this.#bare;
    const [last] = others.highestFirst();
    if (!last || isRecentYear(top, now)) return [];
    const competes = isBare
      ? yearOf(top) && others.size >= MIN_RENAMED
      : isRecentYear(last.top, now) && others.size >= Math.max(ESTABLISHED, this.#dotted.size / 3);
    return competes ? [last.top] : [];
  }

  /** Whether these are versions such as `1.2`, rather than dates or the numbers of builds and pull requests. */
  get isVersioned(): boolean {
    return this.#dotted.size >= ESTABLISHED && !this.#lowest.isDate;
  }

  /** Whether this family went on for several minor versions after `last`. */
  outlasts(last: Release): boolean {
    const line = this.#dotted.highestFirst()[ESTABLISHED - 1];
    return line !== undefined && compareReleases(line.top, last) > 0;
  }

  /** A family that starts just where another stops is the same project under a new name. */
  continues(last: Release): boolean {
    const [[major = 0, minor], [lastMajor = 0, lastMinor = 0]] = [this.#lowest.numbers, last.numbers];
    const isNear = major === lastMajor ? (minor ?? 0) <= lastMinor + 1 : major === lastMajor + 1 && minor === 0;
    const follows = this.#lowest.flavour === last.flavour && compareReleases(this.#lowest, last) > 0;
    // Any new package starts at 0.1 or 1.0, and one in a folder of its own is a part of the project.
    const isNewcomer = major + (minor ?? 0) <= 1 || (this.#lowest.prefix.includes("/") && !last.prefix.includes("/"));
    return this.size >= MIN_RENAMED && isNear && follows && (this.prefix === OWN || !isNewcomer);
  }

  /** Leaves out what is no part of the run of versions: `v999.0.0`, a lone date, a numbering that was given up. */
  withoutOutliers(now: number): { top: Release; has(release: Release): boolean } {
    // Beside dotted versions, a bare number is a moving tag such as `v4`, a date or a build.
    const isDotted = this.#dotted.size >= Math.min(this.#bare.size, ESTABLISHED) && this.#dotted.size > 0;
    const isRenumbered = isDotted && this.#isRenumbered();
    const last = regularTop(isDotted && !isRenumbered ? this.#dotted : this.#bare, now) ?? this.#lowest;
    const top = this.#nextMajor(last) ?? last;
    const fits = (release: Release) => !isDotted || isRenumbered || top !== last || release.numbers.length > 1;
    return { top, has: (release) => fits(release) && compareReleases(release, top) <= 0 };
  }

  /** Where `v258` led to `v258.1` with no `v258.0`, a bare `v259` is a release too. */
  #nextMajor({ numbers: [major = 0] }: Release): Release | undefined {
    const find = (lines: Lines, wanted: number) =>
      lines.highestFirst().find(({ top }) => top.numbers[0] === wanted && !top.numbers[1])?.top;
    return find(this.#bare, major) && !find(this.#dotted, major) ? find(this.#bare, major + 1) : undefined;
  }

  /** As systemd's and less's do, bare numbers may carry on past the dotted ones. */
  #isRenumbered(): boolean {
    const [last] = this.#dotted.highestFirst();
    const isPast = ({ top }: Line) => !last || (top.numbers[0] ?? 0) > (last.top.numbers[0] ?? 0);
    const past = this.#bare.highestFirst().filter(isPast);
    const first = past.at(-1)?.top;
    if (past.length < ESTABLISHED || !first || !last) return false;
    if (past.some(({ top }) => BUILD_OF_COMMIT.test(top.suffix))) return true;
    return !isJump(first, last.top) || (past.length > this.#dotted.size && first.prefix === last.top.prefix);
  }
}

function regularTop(lines: Lines, now: number): Release | undefined {
  const ordered = withoutPreviews(lines.highestFirst());
  let [start, run, rest] = [0, 0, lines.size];
  for (const [index, line] of ordered.entries()) {
    run += line.size;
    rest -= line.size;
    const below = ordered[index + 1];
    if (!below || run >= rest) break;
    if (!isJump(line.top, below.top)) continue;
    if (isNewNumbering(ordered[start]?.top ?? line.top, run, below.top, now)) break;
    [start, run] = [index + 1, 0];
  }
  return ordered[start]?.top;
}

function isJump({ numbers: high }: Release, { numbers: low }: Release): boolean {
  const [major = 0, minor = 0] = high;
  const [lowMajor = 0, lowMinor = 0] = low;
  if (major === lowMajor) return minor > lowMinor * 3 + 50;
  // React went from 0.14 to 15.
  if (lowMajor <= 1 && major === lowMinor + 1) return false;
  const isPlaceholder = high.length > 2 && high.every((number) => /^9+$/.test(String(number)));
  return major > lowMajor * 2 + 10 || (isPlaceholder && major > lowMajor + 1);
}

/** Whether the `size` releases up to `top`, past a jump from `below`, are how the project numbers them today. */
function isNewNumbering(top: Release, size: number, below: Release, now: number): boolean {
  if (!yearOf(top)) return size >= ESTABLISHED && top.prefix.replace(/v$/i, "") === below.prefix.replace(/v$/i, "");
  const needed = top.prefix === below.prefix ? MIN_RENAMED : ESTABLISHED;
  return size >= needed && isRecentYear(top, now);
}

const yearOf = ({ numbers }: Release) => /^(?:19|20)\d\d(?=(?:\d\d){0,5}$)/.exec(String(numbers[0]))?.[0];

function isRecentYear(release: Release, now: number): boolean {
  return Number(yearOf(release)) >= new Date(now).getUTCFullYear() - DORMANT_YEARS;
}

function isInNineties({ numbers }: Release): boolean {
  const patch = numbers.length === 3 ? (numbers[2] ?? 0) : 0;
  return (patch >= 90 && patch <= 99) || (patch >= 900 && patch <= 999) || patch === 9000;
}

function isSameLine(a: Release, b: Release): boolean {
  return a.numbers[0] === b.numbers[0] && a.numbers[1] === b.numbers[1] && isInNineties(a) === isInNineties(b);
}

/** GNU and freedesktop projects tag `2.4.90`, `2.4.99` or `2.4.9000` on the way to the next version. */
function withoutPreviews(ordered: Line[]): Line[] {
  const first = ordered.findIndex(({ top }) => !isInNineties(top));
  return first > 0 && (ordered[first]?.top.numbers[2] ?? 0) < SMALL_PATCH ? ordered.slice(first) : ordered;
}
