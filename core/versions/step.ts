export interface VersionStep {
  from: string;
  to: string;
  size: "major" | "minor" | "patch";
  down: boolean;
}

/** A run of numbers in a text: `1.2.0-rc.1`, the `20` and the `3.19` of `20-alpine3.19`, or the `8` of `k8s`. */
interface Figure {
  text: string;
  numbers: bigint[];
  /** The rank of its prerelease, then that one's number. */
  stage: bigint[];
  /** The text between the figure before and this one. */
  lead: string;
  isDotted: boolean;
  /** Has a build number, so `25+36` is 25.0.0 and not any 25. */
  isExact: boolean;
  /** A whole number that is no part of a name and no port. */
  standsAlone: boolean;
}

const STAGES = "nightly canary next dev snapshot ea alpha a beta b milestone m preview pre rc cr".split(" ");
const STAGE = STAGES.map((stage) => (stage.length === 1 ? `${stage}(?=\\d)` : stage)).join("|");
const NUMBERS = /20\d\d-[01]\d-[0-3]\d(?!\d)|\d+(?:[._u]\d+)*/.source;
const FIGURE = new RegExp(`(${NUMBERS})(?:[-._]?(${STAGE})(?![a-z])(?:[-.]?(\\d+))?)?`, "gi");
const DIGEST = /\b(?:sha\d+[:-])?(?=\d{0,127}[a-f])[0-9a-f]{7,128}\b/g;
const SIZES = ["major", "minor"] as const;

/**
 * Finds the first version that differs between two texts, which may be whole lines or image references.
 * Undefined when they hold no versions that can be compared.
 */
export function measureStep(oldText: string, newText: string): VersionStep | undefined {
  const pairs = pairUp(oldText.replace(DIGEST, ""), newText.replace(DIGEST, ""));
  const whole = { from: oldText.trim().slice(0, 100), to: newText.trim().slice(0, 100) };
  let isRevision = false;
  for (const [old, next] of pairs) {
    // What hangs on an unchanged version, as in 1.2.3-r4 or 1.28.5+k3s2, only revises it.
    isRevision &&= !/[\s/:@,]/.test(old.lead);
    const byNumbers = compare(old.numbers, next.numbers, old.isExact && next.isExact);
    const step = byNumbers ?? compare(old.stage, next.stage);
    if (step) {
      const size = byNumbers && (old.isDotted || !isRevision) ? (SIZES[step.at] ?? "patch") : "patch";
      return { ...(old.isDotted && next.isDotted ? { from: old.text, to: next.text } : whole), size, down: step.down };
    }
    isRevision ||= old.isDotted || old.isExact;
  }
  return pairs.length > 0 ? { ...whole, size: "patch", down: false } : undefined;
}

/** The less alike the texts are, the more a figure must look like a version to be compared. */
function pairUp(from: string, to: string): [Figure, Figure][] {
  const [olds, news] = [figuresIn(from), figuresIn(to)];
  const shapeOf = (text: string) => text.replace(FIGURE, "0").replaceAll("v0", "0");
  if (shapeOf(from) === shapeOf(to)) return zip(olds, news);
  const both = (test: (figure: Figure) => boolean) => [olds.filter(test), news.filter(test)] as const;
  const dotted = zip(...both(({ isDotted }) => isDotted));
  const [oldClear, newClear] = both(({ isDotted, standsAlone }) => isDotted || standsAlone);
  const startAlike = oldClear[0]?.lead.replace(/v$/, "") === newClear[0]?.lead.replace(/v$/, "");
  return startAlike ? zip(oldClear, newClear) : dotted;
}

function zip(olds: Figure[], news: Figure[]): [Figure, Figure][] {
  return olds.flatMap((old, at) => (news[at] ? [[old, news[at]]] : []));
}

function figuresIn(text: string): Figure[] {
  let end = 0;
  return [...text.matchAll(FIGURE)].map(({ 0: found, 1: digits, 2: stage, 3: count, index }) => {
    const lead = text.slice(end, index);
    end = index + found.length;
    // Java's 8u422 is 8.0.422.
    const numbers = numbersIn(digits?.replace(/^(\d+)u/i, "$1.0."));
    const rank = stage ? STAGES.indexOf(stage.toLowerCase()) : STAGES.length;
    const isPort = lead.endsWith(":") && text[end] === "/";
    const standsAlone = !isPort && /(^|\W)v?$/.test(lead.slice(-2)) && !/\w/.test(text.charAt(end));
    const isDotted = numbers.length > 1;
    const isExact = text[end] === "+";
    return { text: found, numbers, stage: [BigInt(rank), ...numbersIn(count)], lead, isDotted, isExact, standsAlone };
  });
}

function numbersIn(text = ""): bigint[] {
  return (text.match(/\d+/g) ?? []).map((digits) => BigInt(digits.slice(0, 40)));
}

function compare(olds: bigint[], news: bigint[], areExact = false): { at: number; down: boolean } | undefined {
  // `1.2` follows every 1.2.x, so only the parts that both name are compared.
  const length = (areExact ? Math.max : Math.min)(olds.length, news.length);
  const changes = Array.from({ length }, (_, at) => (news[at] ?? 0n) - (olds[at] ?? 0n));
  const at = changes.findIndex((change) => change !== 0n);
  return at === -1 ? undefined : { at, down: (changes[at] ?? 0n) < 0n };
}
