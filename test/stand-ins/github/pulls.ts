/** Pull requests. Each is a plain object in `repository.pulls`, which tests read and change. */
import { GITHUB_ITSELF, writeCommit } from "./objects.ts";
import { notePush } from "./pull-state.ts";
import { checkLag, Refusal, requirePermission } from "./refusal.ts";

const MAX_BODY = 65_536;
const ownerOf = (repository) => repository.fullName.split("/")[0];
const join = (list, more = []) => [...new Set([...list, ...more])];

function checkText({ title, body }) {
  if (title?.length > 256) throw new Refusal(422, "title is too long (maximum is 256 characters)");
  if (body?.length > MAX_BODY) throw new Refusal(422, "body is too long (maximum is 65536 characters)");
}

export function openPull(
  { github, repository, caller },
  { head: label, base, title, body = "", draft = false, ...rest },
) {
  checkText({ title, body });
  const [head, owner = ownerOf(repository)] = label.split(":").reverse();
  const source = [repository, ...github.repositories.filter(({ parent }) => parent === repository)].find(
    (one) => ownerOf(one) === owner,
  );
  const headSha = source?.resolve(`refs/heads/${head}`);
  if (!headSha || !repository.resolve(`refs/heads/${base}`)) throw new Refusal(422, "Validation Failed");
  if (
    repository.pulls.some(
      (pull) => pull.state === "open" && pull.source === source && pull.head === head && pull.base === base,
    )
  ) {
    throw new Refusal(422, `A pull request already exists for ${owner}:${head}.`);
  }
  if (repository.isAncestor(headSha, base)) throw new Refusal(422, `No commits between ${base} and ${head}`);
  if (source !== repository && rest.maintainer_can_modify !== false && source.refusesMaintainers) {
    throw new Refusal(422, "Fork collab can't be granted by someone without permission");
  }
  const number = repository.pulls.length + 1;
  const pull = {
    ...{ repository, source, number, id: `PR_${repository.id}_${number}`, head, headSha, base, title, body, draft },
    url: `${github.url}/${repository.fullName}/pull/${number}`,
    author: caller.login,
    maintainerCanModify: rest.maintainer_can_modify,
    state: "open",
    createdAt: new Date().toISOString(),
    ...{ labels: [], reviewers: [], assignees: [] },
  };
  repository.pulls.push(pull);
  notePush(repository);
  return pull;
}

/** Also what a person does with the button. */
export function mergePull(pull, { method = "merge", headline = `Merge pull request #${pull.number}` } = {}) {
  const { repository, headSha } = pull;
  const base = repository.resolve(`refs/heads/${pull.base}`);
  const tree = repository.git(["merge-tree", "--write-tree", base, headSha]);
  const parents = method === "merge" ? [base, headSha] : [base];
  const sha = writeCommit(repository, { tree, parents, message: headline, author: GITHUB_ITSELF });
  Object.assign(pull, { state: "closed", mergedAt: new Date().toISOString() });
  repository.git(["update-ref", `refs/heads/${pull.base}`, sha]);
  return sha;
}

function show(pull) {
  return {
    number: pull.number,
    node_id: pull.id,
    html_url: pull.url,
    state: pull.state,
    title: pull.title,
    body: pull.body || null,
    draft: pull.draft,
    created_at: pull.createdAt,
    merged_at: pull.mergedAt ?? null,
    auto_merge: pull.autoMerge ? { merge_method: pull.autoMerge.method.toLowerCase() } : null,
    labels: pull.labels.map((name) => ({ name })),
    head: { ref: pull.head, sha: pull.headSha, label: `${ownerOf(pull.source)}:${pull.head}` },
    base: { ref: pull.base },
  };
}

function list({ repository, request: { query } }) {
  const state = query.get("state") ?? "open";
  const matches = ({ head, base, ...pull }) =>
    [pull.state, "all"].includes(state) &&
    (query.get("head") ?? head.label) === head.label &&
    (query.get("base") ?? base.ref) === base.ref;
  return {
    json: repository.pulls
      .map(show)
      .filter(matches)
      .reverse()
      .slice(0, Number(query.get("per_page") ?? 30)),
  };
}

function update(pull, { title = pull.title, body = pull.body, state = pull.state }) {
  checkText({ title, body });
  return { json: show(Object.assign(pull, { title, body, state })) };
}

function addLabels(pull, { labels }) {
  pull.repository.labels = join(pull.repository.labels, labels);
  pull.labels = join(pull.labels, labels);
  return { json: pull.labels.map((name) => ({ name })) };
}

function addAssignees(pull, { assignees }) {
  pull.assignees = join(pull.assignees, assignees);
  return { status: 201, json: { number: pull.number, assignees: pull.assignees.map((login) => ({ login })) } };
}

function requestReviews(pull, { reviewers = [], team_reviewers: teams = [] }) {
  if (reviewers.includes(pull.author)) throw new Refusal(422, "Review cannot be requested from pull request author.");
  pull.reviewers = join(pull.reviewers, [...reviewers, ...teams.map((team) => `team ${team}`)]);
  return { status: 201, json: { number: pull.number } };
}

function merge(pull, { sha, merge_method: method, commit_title: headline }) {
  if (pull.state !== "open" || pull.isBlocked) throw new Refusal(405, "Pull Request is not mergeable");
  if (sha && sha !== pull.headSha) throw new Refusal(409, "Head branch was modified. Review and try the merge again.");
  return {
    json: { sha: mergePull(pull, { method, headline }), merged: true, message: "Pull Request successfully merged" },
  };
}

function listLabels({ repository, request }) {
  const [size, page] = [Number(request.query.get("per_page") ?? 30), Number(request.query.get("page") ?? 1)];
  const next = `<${request.origin}/api/v3/repositories/${repository.id}/labels?per_page=${size}&page=${page + 1}>; rel="next"`;
  const json = repository.labels.slice((page - 1) * size, page * size).map((name) => ({ name }));
  return { json, headers: repository.labels.length > page * size ? { link: next } : {} };
}

const onPull =
  (handler, call) =>
  ({ github, repository, caller, params, input }) => {
    requirePermission(caller, "pull-requests");
    const pull = repository.pulls[params[0] - 1];
    if (!pull) throw new Refusal(404, "Not Found");
    if (call === "merge") checkLag(github, call, 405, "Base branch was modified. Review and try the merge again.");
    else
      checkLag(github, call, 422, `Validation Failed: Could not resolve to a node with the global id of '${pull.id}'`);
    return handler(pull, input);
  };

function create(context) {
  requirePermission(context.caller, "pull-requests");
  checkLag(context.github, "pull", 422, `No commits between ${context.input.base} and ${context.input.head}`);
  return { status: 201, json: show(openPull(context, context.input)) };
}

export const routes = [
  ["GET", "@/pulls", list],
  ["GET", "@/labels", listLabels],
  ["POST", "@/pulls", create],
  ["PATCH", "@/pulls/(\\d+)", onPull(update)],
  ["PUT", "@/pulls/(\\d+)/merge", onPull(merge, "merge")],
  ["POST", "@/pulls/(\\d+)/requested_reviewers", onPull(requestReviews, "reviewers")],
  ["POST", "@/issues/(\\d+)/labels", onPull(addLabels, "labels")],
  ["POST", "@/issues/(\\d+)/assignees", onPull(addAssignees, "assignees")],
];
