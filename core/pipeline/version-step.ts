export interface VersionStep {
  from: string;
  to: string;
  size: "major" | "minor" | "patch";
  down: boolean;
}

const STAGES = ["dev", "snapshot", "alpha", "a", "beta", "b", "m", "pre", "rc"];
const DIGEST = /\b(?:sha\d+[:-])?(?=\d{0,127}[a-f])[0-9a-f]{7,128}\b/g;
const DOTTED = /(?<!\d)(\d+(?:[._]\d+)+)(?:[-._]?(dev|snapshot|alpha|beta|pre|rc|[abm](?=\d))(?![a-z])[-.]?(\d*))?/gi;
const NUMBER = /\d+/g;

/**
 * Finds the version that differs between two texts, which may be whole lines or image references.
 * Undefined when they hold no versions that can be compared.
 */
export function measureStep(oldText: string, newText: string): VersionStep | undefined {
  const [from, to] = [oldText.replace(DIGEST, ""), newText.replace(DIGEST, "")];
  const [olds, news] = [[...from.matchAll(DOTTED)], [...to.matchAll(DOTTED)]];
  for (const [index, old] of olds.entries()) {
    const next = news[index];
    const step = next && compareDotted(old, next);
    if (step) return { from: old[0], to: next[0], ...step };
  }
  // What is left: whole numbers (v4, 17-jdk, 2024-01-31), and revisions after a version (1.2.3-r4).
  const shapeOf = (text: string) => text.replace(/v?\d+(\.\d+)*/g, "0");
  const sameVersion = olds.length > 0 && news.length > 0;
  const comparable = shapeOf(from) === shapeOf(to) && /\d/.test(from);
  const step = comparable ? compareNumbers(numbersIn(from), numbersIn(to)) : undefined;
  const shown = { from: from.trim().slice(0, 100), to: to.trim().slice(0, 100) };
  if (sameVersion || (comparable && !step)) return { ...shown, size: "patch", down: step?.down ?? false };
  return step && { ...shown, ...step, ...(olds.length + news.length === 0 && { size: "major" }) };
}

function numbersIn(text = ""): bigint[] {
  return (text.match(NUMBER) ?? []).map((digits) => BigInt(digits.slice(0, 40)));
}

function compareNumbers(olds: bigint[], news: bigint[]): Pick<VersionStep, "size" | "down"> | undefined {
  // `1.2` follows every 1.2.x, so only the parts that both name are compared.
  const index = olds.findIndex((old, at) => at < news.length && old !== news[at]);
  if (index === -1) return undefined;
  const size = index === 0 ? "major" : index === 1 ? "minor" : "patch";
  return { size, down: (news[index] ?? 0n) < (olds[index] ?? 0n) };
}

function compareDotted(old: RegExpExecArray, next: RegExpExecArray) {
  const stageOf = ([, , stage, number]: RegExpExecArray) => [
    BigInt(stage ? STAGES.indexOf(stage.toLowerCase()) : STAGES.length),
    ...numbersIn(number),
  ];
  const byStage = compareNumbers(stageOf(old), stageOf(next));
  return compareNumbers(numbersIn(old[1]), numbersIn(next[1])) ?? (byStage && { ...byStage, size: "patch" as const });
}
