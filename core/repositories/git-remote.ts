import type { GitAddress } from "../clients/git/address.ts";
import { GitError, undefinedOnExit1 } from "../clients/git/command.ts";
import { tagObject, writeCommits } from "../clients/git/commits.ts";
import { Mirror } from "../clients/git/mirror.ts";
import { displayUrl } from "../clients/http/url.ts";
import type { Branches } from "../model/scm.ts";
import type { RepositoryContext } from "./context.ts";
import { missingBase, RefRefused, unrelatedBranches } from "./errors.ts";
import type { BranchComparison, Commit, Remote, Revision, WorkingBranch } from "./remote.ts";

/** How far back to look for the fork, in turn; the last is all of the history. */
const DEPTHS = [2, 50, 1000, undefined];
const MAX_COMMITS = 250;
const FORMAT = "--format=%H%n%T%n%P%n%an%n%ae%n%aI%n%cn%n%ce%n%cI%n%B";

const tracking = (branch: string) => `refs/remotes/origin/${branch}`;
export const refspecOf = (branch: string) => `+refs/heads/${branch}:${tracking(branch)}`;

/** Any remote, through real git. */
export async function openGitRemote(given: GitAddress, context: RepositoryContext): Promise<Remote> {
  const mirror = await Mirror.open(given, context);
  const { address } = mirror;
  const name = displayUrl(address.url);
  const read = (args: string[], commit: string) =>
    // Another process may have pinned the commit.
    mirror.bytes(args).catch(() => mirror.inTurn(() => mirror.ensureCommit(commit)).then(() => mirror.bytes(args)));
  return {
    name,
    address,
    compareBranches: (branches) => mirror.inTurn(() => compareBranches(mirror, branches, name)),
    async readTree(sha, commit) {
      const lines = (await read(["ls-tree", "-z", sha], commit)).toString().matchAll(/(\d+) \w+ (\w+)\t([^\0]+)/g);
      return new Map([...lines].map(([, mode = "", sha = "", file = ""]) => [file, { mode, sha }]));
    },
    readBlob: (sha, commit) => read(["cat-file", "blob", sha], commit),
    async commit(parent, drafts) {
      await mirror.inTurn(() => mirror.ensureCommit(parent.sha));
      return mirror.revision(await writeCommits(mirror, parent.sha, drafts));
    },
    async readRef(ref) {
      const lines = (await mirror.runOnRemote(["ls-remote"], [ref])).split("\n").map((line) => line.split("\t"));
      return lines.find(([, found]) => found === ref)?.[0];
    },
    async moveRef(ref, { from = "", to = "" }) {
      if (to) await mirror.inTurn(() => mirror.ensureCommit(to));
      const push = ["push", "--quiet", "--no-follow-tags", "--no-signed", `--force-with-lease=${ref}:${from}`];
      await mirror.runOnRemote(push, [`${to}:${ref}`]).catch((error) => {
        throw refusalOf(name, ref, error);
      });
    },
    async tag(tag, commit, message, tagger) {
      await mirror.inTurn(() => mirror.ensureCommit(commit));
      return mirror.text(["mktag"], { input: tagObject(tag, commit, message, tagger, mirror.services.now()) });
    },
  };
}

async function compareBranches(mirror: Mirror, { base, working }: Branches, name: string): Promise<BranchComparison> {
  // A pattern may match nothing, where a plain name is an error.
  const refspecs = [refspecOf(base), ...(working === base ? [] : [refspecOf(`${working}*`)])];
  const hasHistory = (await mirror.tip(tracking(base))) && (await mirror.boundary()).length === 0;
  for (const depth of hasHistory ? [undefined] : DEPTHS) {
    await mirror.fetch(refspecs, depth).catch((error) => {
      throw /couldn't find remote ref/.test(error.message) ? missingBase(name, base) : error;
    });
    const [baseTip, head] = await Promise.all([mirror.tip(tracking(base)), mirror.tip(tracking(working))]);
    if (!baseTip) throw missingBase(name, base);
    const revision = await mirror.revision(baseTip);
    if (working === base || !head) return { base: revision };
    const branch = await workingBranchOf(mirror, revision, head);
    if (branch) return { base: revision, branch };
  }
  throw unrelatedBranches(name, { base, working });
}

/** Undefined while the fetched history does not reach the fork. */
async function workingBranchOf(mirror: Mirror, base: Revision, head: string): Promise<WorkingBranch | undefined> {
  const forkSha = await mirror.text(["merge-base", base.sha, head]).catch(undefinedOnExit1);
  if (!forkSha) return undefined;
  // The fork is named as well, since wrong dates on the base can end git's walk before it gets there.
  const range = [head, `^${base.sha}`, `^${forkSha}`];
  const log = await mirror.text(["log", "-z", "--reverse", "--topo-order", "--no-show-signature", FORMAT, ...range]);
  const commits = log.split("\0").filter(Boolean).map(commitOf);
  const boundary = new Set(await mirror.boundary());
  if (commits.some(({ sha }) => boundary.has(sha))) return undefined;
  const fork = forkSha === base.sha ? base : await mirror.revision(forkSha);
  const { sha, tree } = commits.at(-1) ?? fork;
  return { head: { sha, tree }, fork, commits: commits.slice(-MAX_COMMITS), isWhole: commits.length <= MAX_COMMITS };
}

function commitOf(record: string): Commit {
  const [sha = "", tree = "", parents = "", ...rest] = record.split("\n");
  const signature = ([name = "", email = "", date]: string[]) => [{ name, email }, date] as const;
  const [author, authoredAt] = signature(rest.splice(0, 3));
  const [committer, committedAt] = signature(rest.splice(0, 3));
  const message = rest.join("\n");
  return { sha, tree, author, authoredAt, committer, committedAt, message, isMerge: parents.includes(" ") };
}

/** Git's output has the server's words, a hook's included, on lines that start with "remote:". */
function refusalOf(name: string, ref: string, error: Error): Error {
  const output = (error.cause instanceof GitError ? error.cause : error).message;
  if (!/remote rejected|exists; cannot create/.test(output)) return error;
  const words = output
    .replace(/^.*?git push failed: |remote:;? ?(error: )?|; failed to push some refs.*$/g, "")
    .replace(/(^|; )To \S+; ! \[remote rejected\] +\S+( -> \S+)?/, "");
  return new RefRefused(name, ref, words.trim(), error);
}
