import { compareReleases, type Release } from "./stable-release.ts";

/** So many releases past a leap make it a change of numbering. */
const ESTABLISHED = 3;
/** Dated tags that stopped so long ago belong to a numbering that was given up. */
const DORMANT_YEARS = 3;
const MIN_RENAMED = 2;
/** Strays lie at the top, so only the highest lines are kept, and memory does not grow with the list. */
const KEPT_LINES = 1000;

/** The releases that share their first two numbers. */
interface Line {
  top: Release;
  size: number;
}

class Lines {
  size = 0;
  #lines = new Map<string, Line>();

  add(release: Release): void {
    this.size++;
    const key = `${release.numbers[0]}.${release.numbers[1]}`;
    const line = this.#lines.get(key) ?? { top: release, size: 0 };
    if (line.size++ === 0) this.#lines.set(key, line);
    else if (compareReleases(release, line.top) > 0) line.top = release;
    if (this.#lines.size > 2 * KEPT_LINES) this.#lines = new Map(this.#ordered().slice(0, KEPT_LINES));
  }

  highestFirst(): Line[] {
    return this.#ordered().map(([, line]) => line);
  }

  #ordered(): [string, Line][] {
    return [...this.#lines].sort(([, a], [, b]) => compareReleases(b.top, a.top));
  }
}

/** The releases that are spelled alike. */
export class Family {
  size = 0;
  #lowest: Release;
  readonly #dotted = new Lines();
  readonly #bare = new Lines();

  constructor(first: Release) {
    this.#lowest = first;
    this.add(first);
  }

  add(release: Release): void {
    this.size++;
    (release.numbers.length > 1 ? this.#dotted : this.#bare).add(release);
    if (compareReleases(release, this.#lowest) < 0) this.#lowest = release;
  }

  /** A family that starts just where another stops is the same project under a new name. */
  continues(last: Release): boolean {
    const [[major = 0, minor], [lastMajor = 0, lastMinor = 0]] = [this.#lowest.numbers, last.numbers];
    const isNear = major === lastMajor ? (minor ?? 0) <= lastMinor + 1 : major === lastMajor + 1 && minor === 0;
    const follows = this.#lowest.flavour === last.flavour && compareReleases(this.#lowest, last) > 0;
    return this.size >= MIN_RENAMED && isNear && follows;
  }

  /** Leaves out what is no part of the run of versions: `v999.0.0`, a lone date, a numbering that was given up. */
  withoutStrays(now: number): { top: Release; has(release: Release): boolean } {
    // Beside dotted versions, a bare number is a moving tag such as `v4`, a date or a build.
    const isDotted = this.#dotted.size >= Math.min(this.#bare.size, ESTABLISHED) && this.#dotted.size > 0;
    const isRenumbered = isDotted && this.#isRenumbered();
    const top = regularTop(isDotted && !isRenumbered ? this.#dotted : this.#bare, now) ?? this.#lowest;
    const fits = (release: Release) => !isDotted || isRenumbered || release.numbers.length > 1;
    return { top, has: (release) => fits(release) && compareReleases(release, top) <= 0 };
  }

  /** As systemd's and less's do, bare numbers may carry on past the dotted ones. */
  #isRenumbered(): boolean {
    const [last] = this.#dotted.highestFirst();
    const isPast = ({ top }: Line) => !last || (top.numbers[0] ?? 0) > (last.top.numbers[0] ?? 0);
    const past = this.#bare.highestFirst().filter(isPast);
    const first = past.at(-1)?.top;
    if (past.length < ESTABLISHED || !first || !last) return false;
    return !isLeap(first, last.top) || (past.length > this.#dotted.size && first.prefix === last.top.prefix);
  }
}

function regularTop(lines: Lines, now: number): Release | undefined {
  const ordered = lines.highestFirst();
  let [start, run, rest] = [0, 0, lines.size];
  for (const [index, line] of ordered.entries()) {
    run += line.size;
    rest -= line.size;
    const below = ordered[index + 1];
    if (!below || run >= rest) break;
    if (!isLeap(line.top, below.top)) continue;
    if (run >= ESTABLISHED && isCurrent(ordered.slice(start, index + 1), below.top, now)) break;
    [start, run] = [index + 1, 0];
  }
  return ordered[start]?.top;
}

function isLeap({ numbers: high }: Release, { numbers: low }: Release): boolean {
  const [major = 0, minor = 0] = high;
  const [lowMajor = 0, lowMinor = 0] = low;
  if (major === lowMajor) return minor > lowMinor * 3 + 50;
  const isPlaceholder = high.length > 2 && high.every((number) => /^9+$/.test(String(number)));
  return major > lowMajor * 2 + 10 || (isPlaceholder && major > lowMajor + 1);
}

function isCurrent(run: Line[], below: Release, now: number): boolean {
  const year = /^(?:19|20)\d\d(?=(?:\d\d){0,5}$)/.exec(String(run[0]?.top.numbers[0]))?.[0];
  if (year) return Number(year) >= new Date(now).getUTCFullYear() - DORMANT_YEARS;
  return run.some(({ top }) => top.prefix === below.prefix);
}
