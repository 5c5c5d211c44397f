import { BumplineError, isPermanent } from "../../base/errors.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import type { PullRequestSpec } from "../../model/scm.ts";
import { parseDuration } from "../../versions/time/duration.ts";
import type { PullRequest, Pulls } from "../github/pull-requests.ts";

const ENABLE_AUTO_MERGE = `mutation ($input: EnablePullRequestAutoMergeInput!) {
  enablePullRequestAutoMerge(input: $input) { clientMutationId }
}`;

export function strategyOf({ automerge, merge }: PullRequestSpec): string {
  return automerge === undefined ? merge?.strategy?.toLowerCase() || "manual" : automerge ? "auto" : "manual";
}

function methodOf({ mergemethod, usetitleforautomerge }: PullRequestSpec, { title, number }: PullRequest) {
  const method = (["merge", "squash", "rebase"] as const).find((name) => name === mergemethod?.toLowerCase());
  const headline = method === "squash" ? `${title} (#${number})` : method === "rebase" ? title : undefined;
  return { method, headline: usetitleforautomerge ? headline : undefined };
}

/** Gives a lasting refusal rather than throwing it: the pull request still has to be finished. */
export async function enableAutoMerge({ session }: Pulls, pull: PullRequest, spec: PullRequestSpec) {
  if (strategyOf(spec) !== "auto" || pull.auto_merge) return undefined;
  const { method, headline } = methodOf(spec, pull);
  const input = { pullRequestId: pull.node_id, mergeMethod: method?.toUpperCase(), commitHeadline: headline };
  try {
    await session.write("pull-requests: write", () => session.github.graphql(ENABLE_AUTO_MERGE, { input }));
    return undefined;
  } catch (error) {
    if (!isPermanent(error)) throw error;
    const remedy =
      "allow auto-merge in the repository's settings and require a check on the base, or use merge.strategy: client";
    return new BumplineError(
      "denied",
      `auto-merge cannot be turned on for ${pull.html_url}: ${remedy} (${error.message})`,
    );
  }
}

/** The `client` strategy. It merges exactly `head`, so never a commit that this run has not seen. */
export async function mergeIfDue({ session, at }: Pulls, pull: PullRequest, spec: PullRequestSpec, head: string) {
  const wait = parseDuration(spec.merge?.after || "24h");
  const isDue = wait === 0 || session.run.services.now() - Date.parse(pull.created_at) >= wait;
  if (strategyOf(spec) !== "client" || pull.draft || !isDue) return { isMerged: false };
  const { method, headline } = methodOf(spec, pull);
  const request = { ...at, pull_number: pull.number, sha: head, merge_method: method, commit_title: headline };
  try {
    await session.write("contents: write", () => session.github.rest.pulls.merge(request));
    return { isMerged: true };
  } catch (error) {
    if (!hasStatus(error, 405, 409)) throw error;
    return { isMerged: false, note: `the pull request cannot be merged yet: ${error.detail}` };
  }
}
