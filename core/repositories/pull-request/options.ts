import { cutToBytes } from "../../base/text/bytes.ts";
import type { BranchWork, TargetWork } from "../../model/repository.ts";
import type { PullRequestSpec } from "../../model/scm-specs.ts";
import { type Change, idOf } from "../commits/trailers.ts";
import type { RepositoryContext } from "../context.ts";
import type { MergeOptions, PullRequest } from "../forge.ts";

const MAX_TITLE_BYTES = 256;

/** What the actions of a branch's manifests ask for, taken together. */
export interface PullRequestOptions {
  title: string;
  spec: PullRequestSpec;
  runUrl: string | undefined;
  /** Every target that ran, by its id in trailers. */
  targets: Map<string, TargetWork>;
  /** The ids of those whose manifest has an action. */
  proposed: Set<string>;
  /** Every target of the branch ran to its end. */
  mayMerge: boolean;
}

/** The last manifest with a change on the branch decides, as in Updatecli; lists are joined. */
export function optionsOf(
  work: BranchWork,
  changes: readonly Change[],
  { services, options }: RepositoryContext,
): PullRequestOptions {
  const withAction = work.pipelines.filter(({ actions, failed }) => actions.length > 0 && !failed);
  const onBranch = new Set(changes.map(({ target }) => target));
  const last =
    withAction.findLast(({ targets }) => targets.some((target) => onBranch.has(idOf(target)))) ?? withAction.at(-1);
  const action = last?.actions.at(-1);
  const spec = (action?.spec ?? {}) as PullRequestSpec;
  const specs = withAction.flatMap(({ actions }) => actions.map((other) => (other.spec ?? {}) as PullRequestSpec));
  const joined = (key: "labels" | "reviewers" | "assignees") =>
    [...new Set(specs.flatMap((other) => other[key] ?? []))].filter(Boolean);
  const title = services.masker.mask(spec.title || action?.title || last?.name || work.pipelineId);
  return {
    title: cutToBytes(title.replace(/\s+/g, " ").trim(), MAX_TITLE_BYTES),
    spec: { ...spec, labels: joined("labels"), reviewers: joined("reviewers"), assignees: joined("assignees") },
    runUrl: action?.disablePipelineUrl ? undefined : options.runUrl,
    targets: new Map(work.pipelines.flatMap(({ targets }) => targets.map((target) => [idOf(target), target]))),
    proposed: new Set(withAction.flatMap(({ targets }) => targets.map(idOf))),
    mayMerge: work.pipelines.every(({ settled }) => settled),
  };
}

export function strategyOf({ automerge, merge }: PullRequestSpec): string {
  return automerge === undefined ? merge?.strategy?.toLowerCase() || "manual" : automerge ? "auto" : "manual";
}

export function mergeOptionsOf(
  { mergemethod, usetitleforautomerge }: PullRequestSpec,
  { title, number }: PullRequest,
): MergeOptions {
  const method = (["merge", "squash", "rebase"] as const).find((name) => name === mergemethod?.toLowerCase());
  const headline = method === "squash" ? `${title} (#${number})` : method === "rebase" ? title : undefined;
  return { method, headline: usetitleforautomerge ? headline : undefined };
}
