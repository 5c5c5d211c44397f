/** The REST routes for files, git objects and refs. */
import { addRef, listCommits, listTree, ownerOf, setRef, writeBlob, writeCommit, writeTree } from "./objects.ts";
import { Refusal, requirePermission } from "./refusal.ts";

const MAX_INLINE_BYTES = 1024 * 1024;
const MAX_COMPARED = 250;
const STATUSES = { A: "added", D: "removed", M: "modified" };

const made = (json) => ({ status: 201, json });
const base64Lines = (bytes) => bytes.toString("base64").replace(/.{60}/g, "$&\n");
const commitAt = (repository, name) => listCommits(repository, "-1", name)[0];

function existing(repository, name, message = "Not Found") {
  const sha = repository.resolve(name);
  if (!sha) throw new Refusal(404, message);
  return sha;
}

function showRef(repository, ref) {
  const sha = existing(repository, ref);
  return {
    ref,
    object: { sha, type: ref.startsWith("refs/heads/") ? "commit" : repository.git(["cat-file", "-t", sha]) },
  };
}

function getBranch({ repository, params: [name] }) {
  const commit = commitAt(repository, existing(repository, `refs/heads/${name}`, "Branch not found"));
  return { json: { name, commit, protected: repository.protectedBranches.includes(name) } };
}

export function compareBranches(repository, baseName, headName) {
  const [base, head] = [baseName, headName].map((name) => existing(repository, name));
  const fork = repository.mergeBase(base, head);
  if (!fork) throw new Refusal(404, `No common ancestor between ${baseName} and ${headName}.`);
  const commits = listCommits(repository, `${base}..${head}`);
  const changed = repository
    .remembered(["diff-tree", "-r", "-z", "--name-status", fork, head])
    .toString()
    .matchAll(/(\w)\0([^\0]+)\0/g);
  return {
    status: base === head ? "identical" : fork === base ? "ahead" : fork === head ? "behind" : "diverged",
    base_commit: commitAt(repository, base),
    merge_base_commit: commitAt(repository, fork),
    ahead_by: commits.length,
    total_commits: commits.length,
    commits: commits.slice(-MAX_COMPARED),
    files: [...changed]
      .slice(0, 300)
      .map(([, letter, filename]) => ({ filename, status: STATUSES[letter] ?? "changed" })),
  };
}

function getContents({ repository, request, params: [path] }) {
  const [entry] = repository
    .remembered(["ls-tree", "-z", existing(repository, request.query.get("ref") ?? "HEAD"), "--", path])
    .toString()
    .matchAll(/(\d+) \w+ (\w+)\t/g);
  if (!entry) throw new Refusal(404, "Not Found");
  const [, mode, sha] = entry;
  const about = { name: path.split("/").at(-1), path, sha };
  if (mode === "160000") return { json: { ...about, type: "submodule" } };
  if (mode === "040000")
    return { json: listTree(repository, sha).map((inner) => ({ name: inner.path, sha: inner.sha })) };
  const bytes = repository.remembered(["cat-file", "blob", sha]);
  if (mode === "120000") return { json: { ...about, type: "symlink", target: bytes.toString() } };
  const content =
    bytes.length > MAX_INLINE_BYTES
      ? { encoding: "none", content: "" }
      : { encoding: "base64", content: base64Lines(bytes) };
  return { json: { ...about, type: "file", size: bytes.length, ...content } };
}

/** Set `github.treeCap` to change where a tree's list ends. */
function getTree({ github, repository, request, params: [name] }) {
  const below = (sha, folder) =>
    listTree(repository, sha).flatMap((entry) => [
      { ...entry, path: folder + entry.path },
      ...(entry.type === "tree" && request.query.has("recursive") ? below(entry.sha, `${folder}${entry.path}/`) : []),
    ]);
  const tree = below(existing(repository, name), "");
  const cap = github.treeCap ?? 100_000;
  return { json: { sha: name, tree: tree.slice(0, cap), truncated: tree.length > cap } };
}

function getBlob({ repository, params: [sha] }) {
  const bytes = repository.remembered(["cat-file", "blob", existing(repository, sha)]);
  return { json: { sha, size: bytes.length, encoding: "base64", content: base64Lines(bytes) } };
}

function createTree({ repository, caller, input }) {
  if (input.tree.some(({ path }) => path.startsWith(".github/workflows/"))) requirePermission(caller, "workflows");
  const entries = input.tree.map(({ content, ...entry }) =>
    content === undefined ? entry : { ...entry, sha: writeBlob(repository, content) },
  );
  return made({ sha: writeTree(repository, input.base_tree, entries) });
}

function createCommit({ repository, caller, input }) {
  return made({ sha: writeCommit(repository, { author: ownerOf(caller), ...input }), tree: { sha: input.tree } });
}

function createTag({ repository, input: { tag, object, type, message, tagger } }) {
  const signature = `${tagger.name} <${tagger.email}> ${Math.floor(Date.now() / 1000)} +0000`;
  const input = `object ${object}\ntype ${type}\ntag ${tag}\ntagger ${signature}\n\n${message}`;
  return made({ sha: repository.git(["mktag"], { input }), tag });
}

function createRef({ repository, input }) {
  addRef(repository, input.ref, input.sha);
  return made(showRef(repository, input.ref));
}

function changeRef({ repository, input, params: [name] }) {
  if (!repository.resolve(`refs/${name}`)) throw new Refusal(422, "Reference does not exist");
  setRef(repository, `refs/${name}`, input.sha, input);
  return input.sha ? { json: showRef(repository, `refs/${name}`) } : { status: 204 };
}

function createBlob({ repository, input }) {
  return made({
    sha: writeBlob(repository, Buffer.from(input.content, input.encoding === "base64" ? "base64" : "utf8")),
  });
}

const writing = (handler) => (context) => {
  requirePermission(context.caller, "contents");
  return handler(context);
};

export const routes = [
  ["GET", "@/branches/(.+)", getBranch],
  [
    "GET",
    "@/compare/(.+?)\\.\\.\\.(.+)",
    ({ repository, params }) => ({ json: compareBranches(repository, ...params) }),
  ],
  ["GET", "@/contents/(.+)", getContents],
  ["GET", "@/git/trees/(.+)", getTree],
  ["GET", "@/git/blobs/(.+)", getBlob],
  ["GET", "@/git/ref/(.+)", ({ repository, params }) => ({ json: showRef(repository, `refs/${params[0]}`) })],
  ["POST", "@/git/blobs", writing(createBlob)],
  ["POST", "@/git/trees", writing(createTree)],
  ["POST", "@/git/commits", writing(createCommit)],
  ["POST", "@/git/tags", writing(createTag)],
  ["POST", "@/git/refs", writing(createRef)],
  ["PATCH", "@/git/refs/(.+)", writing(changeRef)],
  ["DELETE", "@/git/refs/(.+)", writing(changeRef)],
];
