/** What is set on a pull request once it is open: labels, assignees, reviewers and auto-merge. */
import { type BumplineError, isPermanent } from "../../base/errors.ts";
import type { PullRequestSpec } from "../../model/scm-specs.ts";
import { shortHash } from "../commits/trailers.ts";
import { NotReady } from "../errors.ts";
import type { PullRequest, PullRequests } from "../forge.ts";
import { mergeOptionsOf, strategyOf } from "./options.ts";

interface Setting {
  /** Completes "cannot …". Its hash is stored in the pull request's marker. */
  action: string;
  /** Gives notes for the report. */
  apply(pulls: PullRequests, pull: PullRequest): Promise<string[] | undefined>;
  /** Whether a refusal fails the run that proposes a version. Later runs try again, and only note a refusal. */
  isRequired?: boolean;
}

export interface SettingsOutcome {
  notes: string[];
  /** The settings that a later run should try again. */
  pending: string[];
  failure?: BumplineError;
}

export function settingsOf(spec: PullRequestSpec): Setting[] {
  const { labels = [], assignees = [], reviewers = [] } = spec;
  const settings: (Setting | false)[] = [
    labels.length > 0 && {
      action: "add the labels",
      apply: async (pulls, pull) =>
        (await pulls.addLabels(pull, labels)).missing.map((label) => `the repository has no label "${label}"`),
    },
    assignees.length > 0 && {
      action: "assign it",
      apply: async (pulls, pull) =>
        (await pulls.addAssignees(pull, assignees)).missing.map(
          (login) =>
            `${login} is not assigned: check the name, and that they and the token have access to the repository`,
        ),
    },
    // One by one, since a forge may refuse a whole request for one name, such as the pull request's own author.
    ...reviewers.map(
      (reviewer): Setting => ({
        action: `ask ${reviewer} for a review`,
        apply: (pulls, pull) => pulls.requestReview(pull, reviewer),
      }),
    ),
    strategyOf(spec) === "auto" && {
      action: "turn on auto-merge",
      async apply(pulls, pull) {
        const options = mergeOptionsOf(spec, pull);
        // A headline that was set earlier names the version of that time.
        return pull.hasAutoMerge && !options.headline ? [] : pulls.enableAutoMerge(pull, options);
      },
      isRequired: true,
    },
  ];
  return settings.filter((setting) => setting !== false);
}

/** With `only`, the others stay as they are: a person may have removed a label, or answered a request for a review. */
export async function applySettings(pulls: PullRequests, pull: PullRequest, spec: PullRequestSpec, only?: string[]) {
  const settings = settingsOf(spec);
  // These may belong to a manifest that shares the branch and is not in this run.
  const unknown = only?.filter((hash) => !settings.some(({ action }) => shortHash(action) === hash)) ?? [];
  const outcome: SettingsOutcome = { notes: [], pending: unknown };
  for (const { action, apply, isRequired } of settings) {
    if (only && !only.includes(shortHash(action))) continue;
    try {
      outcome.notes.push(...((await apply(pulls, pull)) ?? []));
    } catch (error) {
      if (!isPermanent(error)) throw error;
      // A wrong name stays wrong, whereas a permission can be given and a delay ends.
      const isFinal = error.fault === "invalid";
      if (!isFinal) outcome.pending.push(shortHash(action));
      if (!isRequired || error instanceof NotReady)
        outcome.notes.push(`cannot ${action}${isFinal ? "" : " yet, so the next run tries again"}: ${error.message}`);
      else if (only) outcome.notes.push(error.message);
      else outcome.failure = error;
    }
  }
  outcome.pending.sort();
  return outcome;
}
