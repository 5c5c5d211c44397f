/** Git's objects and refs, changed by GitHub's rules. */
import { notePush } from "./pull-state.ts";
import { Refusal } from "./refusal.ts";

export function listTree(repository, sha) {
  const lines = repository
    .remembered(["ls-tree", "-z", sha])
    .toString()
    .matchAll(/(\d+) (\w+) (\w+)\t([^\0]+)/g);
  return [...lines].map(([, mode, type, sha, path]) => ({ path, mode, type, sha }));
}

export const writeBlob = (repository, input) => repository.git(["hash-object", "-w", "--stdin"], { input });

/** Rewrites only the folders on the way to each entry, as GitHub does. An entry whose `sha` is null is deleted. */
export function writeTree(repository, base, changes) {
  const entries = new Map((base ? listTree(repository, base) : []).map((entry) => [entry.path, entry]));
  const below = new Map();
  for (const change of changes) {
    const [name, ...rest] = change.path.split("/");
    if (name === ".git" || name === "") throw new Refusal(422, "tree.path contains a malformed path component");
    if (rest.length > 0) below.set(name, [...(below.get(name) ?? []), { ...change, path: rest.join("/") }]);
    else if (change.sha !== null) entries.set(name, change);
    else if (!entries.delete(name)) throw new Refusal(422, "GitRPC::BadObjectState");
  }
  for (const [path, inner] of below) {
    const sha = writeTree(repository, entries.get(path)?.type === "tree" ? entries.get(path).sha : undefined, inner);
    if (listTree(repository, sha).length > 0) entries.set(path, { path, mode: "040000", type: "tree", sha });
    else if (entries.get(path)?.type === "tree") entries.delete(path);
  }
  const input = [...entries.values()].map(({ mode, type, sha, path }) => `${mode} ${type} ${sha}\t${path}\0`).join("");
  return repository.git(["mktree", "-z", "--missing"], { input });
}

export const ownerOf = ({ login }) => ({ name: login, email: `${login}@users.noreply.example.com` });
export const GITHUB_ITSELF = { name: "GitHub", email: "noreply@github.com" };

export function writeCommit(repository, { tree, parents, message, author, committer = author }) {
  const env = {
    GIT_AUTHOR_NAME: author.name,
    GIT_AUTHOR_EMAIL: author.email,
    GIT_COMMITTER_NAME: committer.name,
    GIT_COMMITTER_EMAIL: committer.email,
  };
  return repository.git(["commit-tree", tree, ...parents.flatMap((parent) => ["-p", parent])], { input: message, env });
}

/** The range is given by ids. */
export function listCommits(repository, ...range) {
  const format = "--format=%H%n%T%n%P%n%an%n%ae%n%aI%n%cn%n%ce%n%cI%n%B";
  return repository
    .remembered(["log", "-z", "--reverse", format, ...range])
    .toString()
    .split("\0")
    .filter(Boolean)
    .map((record) => {
      const [sha, tree, parents, ...rest] = record.split("\n");
      const person = ([name, email, date]) => ({ name, email, date });
      const [author, committer] = [person(rest.splice(0, 3)), person(rest.splice(0, 3))];
      const commit = { tree: { sha: tree }, author, committer, message: rest.join("\n").trimEnd() };
      return {
        sha,
        commit,
        parents: parents
          .split(" ")
          .filter(Boolean)
          .map((sha) => ({ sha })),
      };
    });
}

const VIOLATIONS = { deletion: "Cannot delete this branch", force: "Cannot force-push to this branch" };

/** GitHub's docs, "Available rules for rulesets". A refused creation names no rule: actions/github-script#455. */
function checkRules(repository, ref, old, sha) {
  if (repository.pulls.some(({ head, isQueued }) => isQueued && ref === `refs/heads/${head}`)) {
    const words = "Branches that are queued for merging cannot be updated.";
    throw new Refusal(422, `A pull request for this branch has been added to a merge queue. ${words}`);
  }
  const rules = repository.rulesets.filter(({ refs }) => refs.test(ref)).flatMap(({ restricts }) => restricts);
  if (rules.length === 0) return;
  const change = !old ? "creation" : !sha ? "deletion" : repository.isAncestor(old, sha) ? "update" : "force";
  if (!rules.includes(change)) return;
  const violation = VIOLATIONS[change];
  throw new Refusal(
    422,
    violation ? `Repository rule violations found\n\n${violation}\n\n` : "Reference update failed",
  );
}

/** No `sha` deletes the ref. */
export function setRef(repository, ref, sha, { force = false } = {}) {
  const old = repository.resolve(ref);
  if (repository.protectedBranches.some((name) => ref === `refs/heads/${name}`)) {
    throw new Refusal(422, "Changes must be made through a pull request.");
  }
  checkRules(repository, ref, old, sha);
  if (old && sha && !force && !repository.isAncestor(old, sha)) throw new Refusal(422, "Update is not a fast forward");
  repository.git(sha ? ["update-ref", ref, sha] : ["update-ref", "-d", ref]);
  notePush(repository);
}

export function addRef(repository, ref, sha) {
  if (repository.resolve(ref)) throw new Refusal(422, "Reference already exists");
  try {
    setRef(repository, ref, sha);
  } catch (error) {
    throw /exists; cannot create/.test(error.message) ? new Refusal(422, "Reference update failed") : error;
  }
}
