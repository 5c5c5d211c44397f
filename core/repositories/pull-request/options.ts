import { cutToBytes } from "../../clients/git/ref-name.ts";
import type { Run } from "../../engine/types.ts";
import type { BranchWork, TargetWork } from "../../model/repository.ts";
import type { PullRequestSpec } from "../../model/scm.ts";
import { type Change, idOf } from "../commits/trailers.ts";

const MAX_TITLE_BYTES = 256;

/** What the actions of a branch's manifests ask for, taken together. */
export interface Wish {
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

/** The last manifest with a change on the branch has the last word, as in Updatecli; lists are joined. */
export function wishOf(work: BranchWork, changes: readonly Change[], { services, options }: Run): Wish {
  const asking = work.pipelines.filter(({ actions, failed }) => actions.length > 0 && !failed);
  const onBranch = new Set(changes.map(({ target }) => target));
  const speaker =
    asking.findLast(({ targets }) => targets.some((target) => onBranch.has(idOf(target)))) ?? asking.at(-1);
  const action = speaker?.actions.at(-1);
  const spec = (action?.spec ?? {}) as PullRequestSpec;
  const specs = asking.flatMap(({ actions }) => actions.map((other) => (other.spec ?? {}) as PullRequestSpec));
  const joined = (key: "labels" | "reviewers" | "assignees") =>
    [...new Set(specs.flatMap((other) => other[key] ?? []))].filter(Boolean);
  const title = services.masker.mask(spec.title || action?.title || speaker?.name || work.pipelineId);
  return {
    title: cutToBytes(title.replace(/\s+/g, " ").trim(), MAX_TITLE_BYTES),
    spec: { ...spec, labels: joined("labels"), reviewers: joined("reviewers"), assignees: joined("assignees") },
    runUrl: action?.disablePipelineUrl ? undefined : options.runUrl,
    targets: new Map(work.pipelines.flatMap(({ targets }) => targets.map((target) => [idOf(target), target]))),
    proposed: new Set(asking.flatMap(({ targets }) => targets.map(idOf))),
    mayMerge: work.pipelines.every(({ settled }) => settled),
  };
}
