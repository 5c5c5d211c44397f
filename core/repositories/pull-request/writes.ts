/** The calls that open, edit and close a pull request. */
import { hasStatus } from "../../clients/github/errors.ts";
import { type PullRequest, type Pulls, pullRequest } from "../github/pull-requests.ts";
import { dataOf } from "../github/session.ts";
import { BranchMoved } from "../move.ts";
import { markerOf, withMarker, withoutMarker } from "./marker.ts";
import type { Wish } from "./options.ts";

const CLOSING_NOTE = "> [!NOTE]\n> Closed by Bumpline: the base branch needs none of these changes any more.";
const MAX_KEPT_LENGTH = 65_000;

export async function createPull(pulls: Pulls, { title, spec }: Wish, body: string): Promise<PullRequest> {
  const { session, at, head, working, base } = pulls;
  const request = { ...at, title, body, base, head: working, draft: spec.draft ?? false };
  const send = (more = {}) => {
    const call = () => session.github.rest.pulls.create({ ...request, ...more });
    return dataOf(session.write("pull-requests: write", call), pullRequest, "new pull request");
  };
  // The owner alone does not tell a fork from its parent when one organisation has both.
  const isSibling = at.owner.toLowerCase() === session.at.owner.toLowerCase();
  const fromFork = (maintainer_can_modify: boolean) =>
    send({ head, maintainer_can_modify, ...(isSibling && { head_repo: session.name }) });
  try {
    if (!spec.parent) return await send();
    return await fromFork(!spec.maintainercannotmodify).catch((error) => {
      // Only a person who owns the fork can let maintainers push to it.
      if (hasStatus(error, 422) && /fork.collab/i.test(error.detail)) return fromFork(false);
      throw error;
    });
  } catch (error) {
    const isOvertaken = hasStatus(error, 422) && /already exists|no commits between/i.test(error.detail);
    throw isOvertaken ? new BranchMoved(head, error) : error;
  }
}

export function updatePull(
  { session, at }: Pulls,
  { number }: PullRequest,
  fields: { title?: string; body: string; state?: "closed" },
): Promise<PullRequest> {
  const call = () => session.github.rest.pulls.update({ ...at, pull_number: number, ...fields });
  return dataOf(session.write("pull-requests: write", call), pullRequest, "pull request");
}

/** One write says why and closes, so no run can do half of it. The empty marker tells this from a person's refusal. */
export function closePull(pulls: Pulls, pull: PullRequest): Promise<PullRequest> {
  const body = `${CLOSING_NOTE}\n\n${withoutMarker(pull.body).replace(CLOSING_NOTE, "").trimStart().slice(0, MAX_KEPT_LENGTH)}`;
  return updatePull(pulls, pull, { state: "closed", body: withMarker(body, markerOf([])) });
}
