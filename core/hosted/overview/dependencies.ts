/** Reads a run's report as a list of dependencies: what each is at, what it could be at, and what stands in the way. */
import * as z from "zod";
import type { PipelineReport, Report, StepReport } from "../../model/report.ts";
import { measureStep } from "../../versions/step.ts";

const MAX_NAME_CHARACTERS = 150;
const MAX_NOTE_CHARACTERS = 300;
const DIGEST = /[0-9a-f]{40}/;
/** The digest after an image's tag, or the commit before a comment that names its version. */
const PIN = /@sha256:[0-9a-f]{64}|\b[0-9a-f]{40} +# *(?:frozen: )?/g;

/** Worst first. `unknown` is a pipeline that has not run. */
export const STATES = ["failing", "held", "behind", "proposed", "unknown", "current"] as const;

export const dependency = z.object({
  manifest: z.string().describe("The manifest's name."),
  source: z.string().nullable().describe("The source's name; null for what concerns the whole manifest or pipeline."),
  state: z.enum(STATES),
  current: z.string().nullable().describe("The version in the files, where it can be told."),
  latest: z.string().nullable(),
  note: z.string().nullable().describe("What fails, or why the version is held back."),
  pullRequest: z.object({ number: z.number(), url: z.string() }).nullable(),
});

export type Dependency = z.infer<typeof dependency>;

export const worstFirst = (a: Dependency, b: Dependency) => STATES.indexOf(a.state) - STATES.indexOf(b.state);

/** Only this note of a publication tells a pull request that a person closed from one that a run did. */
export const saysDeclined = (note: string | null) => note?.startsWith("a person closed the pull request") ?? false;

const cut = (text: string, length: number) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);
const short = (text: string | null | undefined) => (text?.trim() ? cut(text.trim(), MAX_NAME_CHARACTERS) : null);

/** A row that has no versions. */
export function statusRow(manifest: string, state: Dependency["state"], note: string | null): Dependency {
  const none = { source: null, current: null, latest: null, pullRequest: null };
  return { ...none, manifest: cut(manifest, MAX_NAME_CHARACTERS), state, note: note && cut(note, MAX_NOTE_CHARACTERS) };
}

/**
 * One for each source that feeds a target, or for each source of a manifest that has no target.
 * A `current` row keeps an open or declined pull request of its branch, since the change may be there already.
 */
export function dependenciesOf({ pipelines }: Report): Dependency[] {
  return pipelines.flatMap((manifest) => {
    const targets = manifest.steps.filter(({ type }) => type === "target");
    const fedBy = ({ id }: StepReport) => targets.filter(({ dependsOn }) => dependsOn.includes(`source#${id}`));
    const sources = manifest.steps.filter(
      (step) => step.type === "source" && (targets.length === 0 || fedBy(step).length > 0),
    );
    const isDigestOfAnother = ({ value, dependsOn }: StepReport) =>
      DIGEST.test(value ?? "") && sources.some(({ id }) => dependsOn.includes(`source#${id}`));
    const rows = sources.flatMap((source) =>
      isDigestOfAnother(source) ? [] : [rowOf(manifest, fedBy(source), source)],
    );
    if (rows.length === 0) return [rowOf(manifest, targets)];
    const isFailureShown = manifest.result !== "failed" || rows.some(({ state }) => state === "failing");
    return isFailureShown
      ? rows
      : [statusRow(manifest.name, "failing", errorIn(manifest.steps) ?? manifest.error), ...rows];
  });
}

const errorIn = (steps: StepReport[]) => steps.find(({ error }) => error)?.error ?? undefined;

function rowOf(manifest: PipelineReport, targets: StepReport[], source?: StepReport): Dependency {
  const own = source ? [source, ...targets] : manifest.steps;
  const changed = targets.filter(({ result }) => result === "changed");
  const skipped = own.find(({ result }) => result === "skipped");
  const { pullRequest } = manifest.publications.find(({ pullRequest }) => pullRequest) ?? {};
  const isOpen = pullRequest && pullRequest.state !== "closed" && pullRequest.state !== "merged";
  const declined = manifest.publications.flatMap(({ notes }) => notes).find(saysDeclined);
  const withheld = manifest.publications.find(({ result, branch }) => result === "withheld" && branch);
  const isPushed = !pullRequest && manifest.publications.some(({ result }) => result === "published");
  const isMerged = pullRequest?.state === "merged";
  // A step is also skipped when one that it depends on has failed.
  const error = errorIn(own) ?? manifest.error ?? (skipped && errorIn(manifest.steps));

  const [state, note] = ((): [Dependency["state"], string | null] => {
    if (error) return ["failing", error];
    if (skipped) return ["held", skipped.message];
    if (withheld && changed.length > 0) return ["held", declined ?? withheld.notes[0] ?? null];
    if (isOpen && changed.length > 0) return ["proposed", null];
    if (isPushed && changed.length > 0) return ["proposed", `pushed to ${manifest.publications[0]?.branch}`];
    if (changed.length > 0 && !isMerged) return ["behind", null];
    if (declined) return ["current", declined];
    // All that a source with a value has to say is which version `age` made it pass over.
    return source?.message && !isOpen ? ["held", source.message] : ["current", null];
  })();
  const latest = short(source?.value);
  const replaced = changed.map((target) => replacedVersion(target, source?.value)).find(Boolean);
  const isInStep = state === "current" || (state === "held" && !skipped && (changed.length === 0 || isMerged));
  const refused = state === "held" ? /^(\S+) → /.exec(note ?? "")?.[1] : undefined;
  return {
    ...statusRow(manifest.name, state, note),
    source: short(source?.name),
    current: isInStep && targets.length > 0 ? latest : short(spelledLike(latest, replaced ?? refused)),
    latest,
    pullRequest:
      pullRequest && (isOpen || declined || state === "held")
        ? { number: pullRequest.number, url: pullRequest.url }
        : null,
  };
}

const spelledLike = (latest: string | null, version: string | undefined) =>
  /^v\d/.test(latest ?? "") && /^\d+\./.test(version ?? "") ? `v${version}` : version;

/** From the diff, which every kind of target gives, a script too. */
function replacedVersion({ changes, value }: StepReport, sourceValue: string | null | undefined): string | undefined {
  const written = (value ?? sourceValue)?.trim();
  const edits = changes.flatMap(({ diff }) => replacedLines(diff));
  const unpinned = edits.map((lines) => lines.map((line) => line.replace(PIN, "")));
  for (const [before = "", after = ""] of [...edits, ...unpinned]) {
    const at = written ? after.indexOf(written) : -1;
    if (!written || at < 0) continue;
    const [prefix, suffix] = [after.slice(0, at), after.slice(at + written.length)];
    if (before.startsWith(prefix) && before.endsWith(suffix)) return before.slice(at, before.length - suffix.length);
  }
  const from = edits[0] && measureStep(...edits[0])?.from;
  // Where it finds no dotted version, it gives the whole line.
  return from?.includes(" ") ? undefined : from;
}

/** Pairs each removed line of a unified diff with the line that took its place. */
function replacedLines(diff: string): [string, string][] {
  const hunks = diff.slice(diff.indexOf("\n@@") + 1).replace(/^\\.*\n?/gm, "");
  return [...hunks.matchAll(/^((?:-.*\r?\n)+)((?:\+.*\r?\n?)*)/gm)].flatMap(([, removed = "", added = ""]) => {
    const [before, after] = [removed, added].map((lines) => lines.split("\n").map((line) => line.slice(1).trimEnd()));
    return (before ?? []).flatMap((line, at): [string, string][] => (after?.[at] ? [[line, after[at]]] : []));
  });
}
