import * as z from "zod";
import { BumplineError, invalid, isPermanent } from "../../base/errors.ts";
import { checked } from "../../catalogs/github/replies.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import type { Branches } from "../../model/scm.ts";
import type { PullRequestSpec } from "../../model/scm-specs.ts";
import { BranchMoved, missingPermission, NotReady } from "../errors.ts";
import type { MergeOptions, PullRequest, PullRequests } from "../forge.ts";
import { dataOf, describeRepository, type Session } from "./session.ts";
import { lacksPermission, refusalIn } from "./writes.ts";

/** How many of a branch's pull requests are read, and so how long a closed one counts as declined. */
const MAX_LISTED = 30;

const ENABLE_AUTO_MERGE = `mutation ($input: EnablePullRequestAutoMergeInput!) {
  enablePullRequestAutoMerge(input: $input) { clientMutationId }
}`;

const METHOD_REFUSED = /(merge commits|(squash|rebase) merg\w+) (are|is) not allowed/i;
const withOtherMethod = (words: string) => `${words.replace(/\.$/, "")}. Set mergemethod to one that is allowed`;

const assigneesReply = z.object({ assignees: z.array(z.object({ login: z.string() })) });
const pullReply = z.object({
  number: z.int(),
  node_id: z.string(),
  html_url: z.string(),
  state: z.string(),
  title: z.string(),
  body: z.string().nullish(),
  draft: z.boolean().optional(),
  created_at: z.string(),
  merged_at: z.string().nullish(),
  auto_merge: z.unknown().optional(),
  head: z.object({ ref: z.string(), sha: z.string(), label: z.string().nullish() }),
  base: z.object({ ref: z.string() }),
});

/** Where a branch's pull requests are. */
interface Destination extends Branches {
  session: Session;
  /** The repository that holds them: the session's own, or its parent. */
  repo: Session["repo"];
  /** The working branch as `owner:branch`. */
  head: string;
}

export async function openPullRequests(session: Session, branches: Branches, onParent: boolean): Promise<PullRequests> {
  const { list, ...destination } = await listPulls(session, branches, onParent);
  const { repo } = destination;
  const { issues, pulls } = session.github.rest;
  const send = (call: () => Promise<unknown>) => session.write("pull-requests", call).then(() => undefined);
  return {
    list,
    create: (title, body, spec) => createPull(destination, title, body, spec),
    update: ({ number }, fields) => writePull(session, () => pulls.update({ ...repo, pull_number: number, ...fields })),
    async addLabels({ number }, wanted) {
      const known = await labelsOf(destination);
      const labels = wanted.filter((label) => known.has(label));
      if (labels.length > 0) await send(() => issues.addLabels({ ...repo, issue_number: number, labels }));
      return { missing: wanted.filter((label) => !known.has(label)) };
    },
    async addAssignees({ number }, assignees) {
      const request = { ...repo, issue_number: number, assignees };
      const { data } = await session.write("pull-requests", () => issues.addAssignees(request));
      // GitHub passes over, without an error, those whom it cannot assign.
      const assigned = assigneesReply.safeParse(data).data?.assignees.map(({ login }) => login.toLowerCase());
      return { missing: assignees.filter((login) => assigned && !assigned.includes(login.toLowerCase())) };
    },
    requestReview({ number, id }, reviewer) {
      const team = reviewer.split("/")[1];
      const asked = team ? { team_reviewers: [team] } : { reviewers: [reviewer] };
      return send(() => pulls.requestReviewers({ ...repo, pull_number: number, ...asked })).catch((error) => {
        // GitHub has the same words for a pull request that it has not caught up with.
        const words = refusalIn(error)?.detail ?? "";
        if (!team || !/could not resolve to a node/i.test(words) || words.includes(id)) throw error;
        const remedy = "use a personal token or a GitHub App that may read the organisation's members";
        throw new NotReady(error, `the token cannot see that team: ${remedy} (${words})`);
      });
    },
    enableAutoMerge: (pull, options) => enableAutoMerge(session, pull, options),
    async merge({ number }, sha, { method, headline }) {
      const request = { ...repo, pull_number: number, sha, merge_method: method, commit_title: headline };
      try {
        await session.write("contents", () => pulls.merge(request));
        return {};
      } catch (error) {
        const refusal = refusalIn(error);
        if (!hasStatus(refusal, 405, 409)) throw error;
        const { detail } = refusal;
        return { refusal: METHOD_REFUSED.test(detail) ? withOtherMethod(detail) : detail };
      }
    },
  };
}

async function listPulls(session: Session, { base, working }: Branches, onParent: boolean) {
  const parent = onParent ? (await describeRepository(session)).parent : undefined;
  if (onParent && !parent) throw invalid(`parent is set, but ${session.name} is not a fork`);
  const repo = parent ? { owner: parent.owner.login, repo: parent.name } : session.repo;
  const ask = (head: string) =>
    session.github.rest.pulls.list({ ...repo, head, base, state: "all", per_page: MAX_LISTED }).catch((error) => {
      throw hasStatus(error, 403, 404) && lacksPermission(error)
        ? missingPermission(session.name, "pull-requests: write", error)
        : error;
    });

  let head = `${session.repo.owner}:${working}`;
  let reply = await ask(head);
  // A redirect shows that the repository has moved, perhaps to another owner.
  const hasMoved = !new URL(reply.url).pathname.toLowerCase().endsWith(`/repos/${session.name}/pulls`.toLowerCase());
  if (parent || hasMoved) {
    const current = `${(await describeRepository(session)).owner.login}:${working}`;
    if (current.toLowerCase() !== head.toLowerCase()) reply = await ask(current);
    head = current;
  }
  // GitHub ignores a filter that it cannot resolve, and a stranger's fork may have a branch of the same name.
  const own = checked(z.array(pullReply), reply.data, "list of pull requests").filter(
    (pull) =>
      pull.head.ref === working &&
      pull.base.ref === base &&
      (pull.head.label ?? head).toLowerCase() === head.toLowerCase(),
  );
  return { session, repo, head, base, working, list: own.map(pullRequestOf) };
}

async function createPull(destination: Destination, title: string, body: string, spec: PullRequestSpec) {
  const { session, repo, head, working, base } = destination;
  const request = { ...repo, title, body, base, head: working, draft: spec.draft ?? false };
  const send = (more = {}) => writePull(session, () => session.github.rest.pulls.create({ ...request, ...more }));
  // The owner alone does not tell a fork from its parent when one organisation has both.
  const hasSameOwner = repo.owner.toLowerCase() === session.repo.owner.toLowerCase();
  const fromFork = (maintainer_can_modify: boolean) =>
    send({ head, maintainer_can_modify, ...(hasSameOwner && { head_repo: session.name }) });
  try {
    if (!spec.parent) return await send();
    return await fromFork(!spec.maintainercannotmodify).catch((error) => {
      // Only a person who owns the fork can let maintainers push to it.
      if (hasStatus(error, 422) && /fork.collab/i.test(error.detail)) return fromFork(false);
      throw error;
    });
  } catch (error) {
    const lostRace = /already exists|no commits between/i.test(refusalIn(error)?.detail ?? "");
    throw lostRace ? new BranchMoved(head, error) : error;
  }
}

/** Adding a label that is missing would create it. A failed read is not remembered, so that a retry can succeed. */
async function labelsOf({ session: { github, context, endpoints }, repo }: Destination): Promise<Set<string>> {
  const key = `labels ${endpoints.apiUrl} ${repo.owner}/${repo.repo}`;
  const cache = await context.shared<{ names?: Set<string> }>(key, async () => ({}));
  if (cache.names) return cache.names;
  const labels = await github.paginate(github.rest.issues.listLabelsForRepo, { ...repo, per_page: 100 });
  cache.names = new Set(
    checked(z.array(z.object({ name: z.string() })), labels, "list of labels").map(({ name }) => name),
  );
  return cache.names;
}

async function enableAutoMerge(
  session: Session,
  { id, url, isDraft }: PullRequest,
  { method, headline }: MergeOptions,
) {
  if (isDraft) throw new NotReady(undefined, "the pull request is a draft");
  const input = { pullRequestId: id, mergeMethod: method?.toUpperCase(), commitHeadline: headline };
  try {
    await session.write("pull-requests", () => session.github.graphql(ENABLE_AUTO_MERGE, { input }));
    return undefined;
  } catch (error) {
    if (!isPermanent(error)) throw error;
    const words = refusalIn(error)?.detail ?? error.message;
    const remedy = /not allowed|protected branch|is in \w+ status/i.test(words)
      ? "allow auto-merge in the repository's settings and require a check on the base, or use merge.strategy: client"
      : undefined;
    const general = remedy ? `${words}. If this lasts, ${remedy}` : error.message;
    const reason = METHOD_REFUSED.test(words) ? withOtherMethod(words) : general;
    // A pull request that stays "clean" has no check to wait for, which takes a new setting.
    if (error instanceof NotReady && !/clean status/.test(words)) throw new NotReady(error, reason);
    throw new BumplineError("denied", `auto-merge cannot be turned on for ${url}: ${reason}`, { cause: error });
  }
}

async function writePull(session: Session, call: () => Promise<{ data: unknown }>): Promise<PullRequest> {
  return pullRequestOf(await dataOf(session.write("pull-requests", call), pullReply, "pull request"));
}

function pullRequestOf(reply: z.infer<typeof pullReply>): PullRequest {
  return {
    number: reply.number,
    id: reply.node_id,
    url: reply.html_url,
    state: reply.state === "open" ? "open" : reply.merged_at ? "merged" : "closed",
    title: reply.title,
    body: reply.body ?? "",
    head: reply.head.sha,
    createdAt: Date.parse(reply.created_at),
    isDraft: reply.draft ?? false,
    hasAutoMerge: Boolean(reply.auto_merge),
  };
}
