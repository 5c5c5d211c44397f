/** Labels, reviewers and assignees. One that GitHub refuses costs a note, not the pull request. */
import * as z from "zod";
import { isPermanent } from "../../base/errors.ts";
import { checked } from "../../catalogs/github/replies.ts";
import type { PullRequestSpec } from "../../model/scm.ts";
import type { Session } from "./session.ts";

export async function assign(session: Session, repo: Session["repo"], number: number, spec: PullRequestSpec) {
  const { rest } = session.github;
  const notes: string[] = [];
  const attempt = (what: string, call: () => Promise<unknown>) =>
    session.write("pull-requests: write", call).catch((error) => {
      if (!isPermanent(error)) throw error;
      notes.push(`cannot ${what}: ${error.message}`);
    });
  const issue = { ...repo, issue_number: number };

  if (spec.labels?.length) {
    const known = await labelsOf(session, repo);
    const labels = spec.labels.filter((label) => known.has(label));
    for (const label of spec.labels) if (!known.has(label)) notes.push(`the repository has no label "${label}"`);
    if (labels.length > 0) await attempt("add the labels", () => rest.issues.addLabels({ ...issue, labels }));
  }
  if (spec.assignees?.length) {
    await attempt("assign it", () => rest.issues.addAssignees({ ...issue, assignees: spec.assignees }));
  }
  // GitHub refuses a whole request for one name that it cannot ask, such as the pull request's own author.
  for (const reviewer of spec.reviewers ?? []) {
    const team = reviewer.split("/")[1];
    const asked = team ? { team_reviewers: [team] } : { reviewers: [reviewer] };
    await attempt(`ask ${reviewer} for a review`, () =>
      rest.pulls.requestReviewers({ ...repo, pull_number: number, ...asked }),
    );
  }
  return notes;
}

/** Adding a label that is missing would create it. */
function labelsOf({ github, context, endpoints }: Session, repo: Session["repo"]): Promise<Set<string>> {
  return context.shared(`labels ${endpoints.apiUrl} ${repo.owner}/${repo.repo}`, async () => {
    const labels = await github.paginate(github.rest.issues.listLabelsForRepo, { ...repo, per_page: 100 });
    return new Set(checked(z.array(z.object({ name: z.string() })), labels, "list of labels").map(({ name }) => name));
  });
}
