import { ANY_VERSION, compareLoosely, LooseVersion } from "./read.ts";

export interface VersionStep {
  from: string;
  to: string;
  size: "major" | "minor" | "patch";
  down: boolean;
}

/** What may be a version in a text: `1.2.0-rc.1`, the `20` and the `3.19` of `20-alpine3.19`, or the `8` of `k8s`. */
interface Candidate {
  text: string;
  /** Its prefix is the text since the candidate before it. */
  version: LooseVersion;
  isDotted: boolean;
  /** It is no part of a name, and no port. */
  standsAlone: boolean;
}

const DIGEST = /\b(?:sha\d+[:-])?(?=\d{0,127}[a-f])[0-9a-f]{7,128}\b/g;
const SIZES = ["major", "minor"] as const;

/**
 * Finds the first version that differs between two texts, which may be whole lines or image references.
 * Undefined when they hold no versions that can be compared.
 */
export function measureStep(oldText: string, newText: string): VersionStep | undefined {
  const [bareOld, bareNew] = [oldText, newText].map(asBareVersion);
  const pairs: [Candidate, Candidate][] =
    bareOld && bareNew ? [[bareOld, bareNew]] : pairUp(oldText.replace(DIGEST, ""), newText.replace(DIGEST, ""));
  const whole = { from: oldText.trim().slice(0, 100), to: newText.trim().slice(0, 100) };
  let followsVersion = false;
  for (const [old, next] of pairs) {
    // A bare number that hangs on an unchanged version, as in 1.2.3-debian-12, only revises it.
    followsVersion &&= !/[\s/:@,]/.test(old.version.prefix);
    const order = compareLoosely(next.version, old.version);
    if (order !== 0) {
      const size = followsVersion && !old.isDotted ? "patch" : sizeOf(old.version, next.version);
      return { ...(old.isDotted && next.isDotted ? { from: old.text, to: next.text } : whole), size, down: order < 0 };
    }
    followsVersion ||= old.isDotted;
  }
  return pairs.length > 0 ? { ...whole, size: "patch", down: false } : undefined;
}

/** The usual value, such as `v1.2.3`. The pattern for any version takes milliseconds to compile. */
function asBareVersion(text: string): Candidate | undefined {
  const [, prefix = "", digits] = /^(v?)(\d+(?:\.\d+)+)$/.exec(text) ?? [];
  if (digits === undefined) return undefined;
  return { text: digits, version: new LooseVersion(prefix, digits, ""), isDotted: true, standsAlone: true };
}

function sizeOf(old: LooseVersion, next: LooseVersion): VersionStep["size"] {
  const [from, to] = [old.beside(next), next.beside(old)];
  // `20` stands for every 20.x, so only the parts that both name count. With a build number, `25+36` is 25.0.0.
  const areExact = /^[_+]/.test(from.suffix) && /^[_+]/.test(to.suffix);
  const length = (areExact ? Math.max : Math.min)(from.numbers.length, to.numbers.length);
  return SIZES.find((_, at) => at < length && (from.numbers[at] ?? 0) !== (to.numbers[at] ?? 0)) ?? "patch";
}

/** The less alike the texts are, the more a candidate must look like a version to be compared. */
function pairUp(from: string, to: string): [Candidate, Candidate][] {
  const [olds, news] = [candidatesIn(from), candidatesIn(to)];
  const shapeOf = (text: string) => text.replace(ANY_VERSION, "0").replaceAll("v0", "0");
  if (shapeOf(from) === shapeOf(to)) return zip(olds, news);
  const isOneTag = (text: string, [first, second]: Candidate[]) =>
    !/\s/.test(text) && !second && /(^|[\W_])[vr]?$/.test(first?.version.prefix ?? "");
  if (isOneTag(from, olds) && isOneTag(to, news)) return zip(olds, news);
  const both = (test: (candidate: Candidate) => boolean) => [olds.filter(test), news.filter(test)] as const;
  const [oldClear, newClear] = both(({ isDotted, standsAlone }) => isDotted || standsAlone);
  const startOf = ([first]: Candidate[]) => first?.version.prefix.replace(/v$/, "");
  return startOf(oldClear) === startOf(newClear) ? zip(oldClear, newClear) : zip(...both(({ isDotted }) => isDotted));
}

function zip(olds: Candidate[], news: Candidate[]): [Candidate, Candidate][] {
  return olds.flatMap((old, at) => (news[at] ? [[old, news[at]]] : []));
}

function candidatesIn(text: string): Candidate[] {
  let end = 0;
  return [...text.matchAll(ANY_VERSION)].map(({ 0: found, 1: digits = "", 2: suffix = "", index }) => {
    const prefix = text.slice(end, index);
    end = index + found.length;
    const version = new LooseVersion(prefix, digits, suffix);
    const isPort = prefix.endsWith(":") && text[end] === "/";
    const standsAlone = !isPort && /(^|\W)v?$/.test(prefix.slice(-2)) && !/\w/.test(text.charAt(end));
    return { text: found, version, isDotted: version.numbers.length > 1, standsAlone };
  });
}
