/** The GraphQL side of writing. Bumpline needs the first three mutations; the rest lets Updatecli run here too. */
import { connection } from "./connections.ts";
import { compareBranches } from "./git-data.ts";
import { addRef, GITHUB_ITSELF, ownerOf, setRef, writeBlob, writeCommit, writeTree } from "./objects.ts";
import { openPull } from "./pulls.ts";
import { checkLag, Refusal, requirePermission } from "./refusal.ts";

const NO_COMMIT = /^0+$/;

const repositoryOf = (github, id) => github.repositories.find((repository) => `R_${repository.id}` === id);
const pullOf = (github, id) => github.repositories.flatMap(({ pulls }) => pulls).find((pull) => pull.id === id);
const labelNodes = (names, args) =>
  connection(
    names.map((name) => ({ id: name, name })),
    args,
  );

function updateRefs(_root, { input }, { github, caller }) {
  requirePermission(caller, "contents");
  if (github.forbidsUpdateRefs) throw new Refusal(403, "Resource not accessible by integration");
  const repository = repositoryOf(github, input.repositoryId);
  for (const { name, beforeOid, afterOid, force } of input.refUpdates) {
    if (beforeOid && (repository.resolve(name) ?? "0".repeat(40)) !== beforeOid) {
      throw new Refusal(409, `Expected ${name} to point to ${beforeOid}, but it did not.`, "STALE_DATA");
    }
    setRef(repository, name, NO_COMMIT.test(afterOid) ? undefined : afterOid, { force });
  }
  return {};
}

function createCommitOnBranch(_root, { input }, { github, caller }) {
  requirePermission(caller, "contents");
  const { branch, expectedHeadOid, message, fileChanges } = input;
  const repository = github.find(branch.repositoryNameWithOwner, caller);
  const ref = `refs/heads/${branch.branchName.replace(/^refs\/heads\//, "")}`;
  if (!repository.resolve(ref)) throw new Refusal(404, "Branch not found", "NOT_FOUND");
  if (repository.resolve(ref) !== expectedHeadOid) {
    throw new Refusal(409, `Expected branch to point to "${expectedHeadOid}" but it did not.`, "STALE_DATA");
  }
  if (fileChanges.additions?.some(({ path }) => path.startsWith(".github/workflows/")))
    requirePermission(caller, "workflows");
  const additions = (fileChanges.additions ?? []).map(({ path, contents }) => {
    return { path, mode: "100644", type: "blob", sha: writeBlob(repository, Buffer.from(contents, "base64")) };
  });
  const tree = writeTree(repository, expectedHeadOid, [
    ...additions,
    ...(fileChanges.deletions ?? []).map(({ path }) => ({ path, sha: null })),
  ]);
  const text = `${[message.headline, message.body].filter(Boolean).join("\n\n")}\n`;
  const oid = writeCommit(repository, {
    tree,
    parents: [expectedHeadOid],
    message: text,
    author: ownerOf(caller),
    committer: GITHUB_ITSELF,
  });
  setRef(repository, ref, oid);
  return { commit: { oid, tree: { oid: tree }, url: `${github.url}/${repository.fullName}/commit/${oid}` } };
}

function enablePullRequestAutoMerge(_root, { input }, { github, caller }) {
  requirePermission(caller, "pull-requests");
  const pullRequest = pullOf(github, input.pullRequestId);
  if (!pullRequest.repository.allowsAutoMerge) throw new Refusal(422, "Auto merge is not allowed for this repository");
  checkLag(github, "autoMerge", 422, "Pull request Pull request is in unstable status");
  pullRequest.autoMerge = { method: input.mergeMethod ?? "MERGE", headline: input.commitHeadline };
  return { pullRequest };
}

export const resolvers = {
  Mutation: {
    updateRefs,
    createCommitOnBranch,
    enablePullRequestAutoMerge,
    createRef(_root, { input }, { github }) {
      addRef(repositoryOf(github, input.repositoryId), input.name, input.oid);
      return { ref: { name: input.name } };
    },
    createPullRequest(_root, { input: { repositoryId, headRefName: head, baseRefName: base, ...input } }, context) {
      const repository = repositoryOf(context.github, repositoryId);
      return { pullRequest: openPull({ ...context, repository }, { ...input, head, base }) };
    },
    updatePullRequest(_root, { input: { pullRequestId, title, body, labelIds } }, { github }) {
      const pullRequest = pullOf(github, pullRequestId);
      return { pullRequest: Object.assign(pullRequest, { title, body, labels: labelIds ?? pullRequest.labels }) };
    },
    closePullRequest: (_root, { input }, { github }) => ({
      pullRequest: Object.assign(pullOf(github, input.pullRequestId), { state: "closed" }),
    }),
    addComment: () => ({}),
  },
  Repository: {
    id: (repository) => `R_${repository.id}`,
    name: (repository) => repository.fullName.split("/")[1],
    owner: (repository) => ({ __typename: "Organization", login: repository.fullName.split("/")[0] }),
    autoMergeAllowed: (repository) => repository.allowsAutoMerge,
    labels: (repository, args) => labelNodes(repository.labels, args),
    ref(repository, { qualifiedName: name }) {
      const oid = name && repository.resolve(name);
      const compare = ({ headRef }) =>
        repository.resolve(headRef)
          ? { status: compareBranches(repository, name, headRef).status.toUpperCase() }
          : null;
      return oid ? { name, target: { __typename: "Commit", oid }, compare } : null;
    },
    defaultBranchRef: (repository) => resolvers.Repository.ref(repository, { qualifiedName: repository.defaultBranch }),
    pullRequest: (repository, { number }) => repository.pulls[number - 1],
    pullRequests: (repository, args) =>
      connection(
        repository.pulls.filter(
          ({ state, head, base }) => state === "open" && head === args.headRefName && base === args.baseRefName,
        ),
        args,
      ),
  },
  PullRequest: {
    state: (pull) => (pull.mergedAt ? "MERGED" : pull.state.toUpperCase()),
    baseRefName: (pull) => pull.base,
    headRefName: (pull) => pull.head,
    changedFiles: ({ repository, base, headSha }) =>
      repository
        .git(["diff", "--name-only", `${base}...${headSha}`])
        .split("\n")
        .filter(Boolean).length,
    labels: (pull, args) => labelNodes(pull.labels, args),
  },
};
