import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import type { Branches } from "../../model/scm.ts";
import { badToken, missingBase, missingToken, unrelatedBranches } from "../errors.ts";
import type { BranchComparison, Commit, Revision } from "../remote.ts";
import { dataOf, describeRepository, ifMissing, objectId, type Session } from "./session.ts";

type Listed = Commit & { parents: string[] };

const signature = z
  .object({ name: z.string().nullish(), email: z.string().nullish(), date: z.string().nullish() })
  .nullish()
  .transform((given) => ({
    person: { name: given?.name ?? "", email: given?.email ?? "" },
    date: given?.date ?? undefined,
  }));
const tree = z.object({ sha: objectId });
const revision = z
  .object({ sha: objectId, commit: z.object({ tree }) })
  .transform(({ sha, commit }): Revision => ({ sha, tree: commit.tree.sha }));
const commit = z
  .object({
    sha: objectId,
    commit: z.object({ tree, message: z.string(), author: signature, committer: signature }),
    parents: z.array(z.object({ sha: z.string() })),
  })
  .transform(
    ({ sha, commit: { tree, message, author, committer }, parents }): Listed => ({
      sha,
      tree: tree.sha,
      message,
      author: author.person,
      authoredAt: author.date,
      committer: committer.person,
      committedAt: committer.date,
      isMerge: parents.length > 1,
      parents: parents.map((parent) => parent.sha),
    }),
  );
/** Some servers that speak GitHub's API leave the commit's details out. */
const branchReply = z.object({
  name: z.string(),
  commit: z.object({ sha: objectId, commit: z.object({ tree }).optional() }),
});
const comparison = z.object({
  base_commit: revision,
  merge_base_commit: revision,
  total_commits: z.number(),
  commits: z.array(commit),
  files: z.array(z.object({ filename: z.string(), status: z.string() })).catch([]),
});

/** One request when the working branch exists, whatever the repository's size. */
export async function compareBranches(session: Session, { base, working }: Branches): Promise<BranchComparison> {
  try {
    return (working !== base && (await compare(session, base, working))) || { base: await readBase(session, base) };
  } catch (error) {
    throw hasStatus(error, 401) ? badToken(session.name, error) : error;
  }
}

async function compare(
  { github, repo, name }: Session,
  base: string,
  working: string,
): Promise<BranchComparison | undefined> {
  const reply = github.rest.repos.compareCommitsWithBasehead({ ...repo, basehead: `${base}...${working}` });
  const found = await dataOf(reply, comparison, "comparison").catch((error) => {
    if (hasStatus(error, 404) && /no common ancestor/i.test(error.detail))
      throw unrelatedBranches(name, { base, working });
    return ifNoBranch(error);
  });
  if (!found) return undefined;
  const { base_commit, merge_base_commit: fork, total_commits } = found;
  const isWhole = found.commits.length >= total_commits;
  // However many commits GitHub leaves out, the last one listed is the head.
  const commits = isWhole ? parentsFirst(found.commits) : found.commits;
  const { sha, tree } = commits.at(-1) ?? fork;
  const sample = found.files.find(({ status }) => status === "modified")?.filename;
  return { base: base_commit, branch: { head: { sha, tree }, fork, commits, isWhole, sample } };
}

/** GitHub promises the order of the commits' dates, which may be equal or wrong. */
function parentsFirst(listed: Listed[]): Commit[] {
  const left = new Map(listed.map((commit) => [commit.sha, commit]));
  const take = (sha: string): Commit[] => {
    const commit = left.get(sha);
    left.delete(sha);
    return commit ? [...commit.parents.flatMap(take), commit] : [];
  };
  return listed.flatMap(({ sha }) => take(sha));
}

/** An empty repository answers 409. */
function ifNoBranch(error: unknown): undefined {
  return hasStatus(error, 409) ? undefined : ifMissing(error);
}

async function readBase(session: Session, base: string): Promise<Revision> {
  const { github, repo, name, credentials } = session;
  const reply = github.rest.repos.getBranch({ ...repo, branch: base });
  const branch = await dataOf(reply, branchReply, "branch").catch(ifNoBranch);
  // A renamed branch redirects to its new name.
  if (branch?.name === base) {
    const { sha, commit } = branch.commit;
    const details =
      commit ?? (await dataOf(github.rest.git.getCommit({ ...repo, commit_sha: sha }), z.object({ tree }), "commit"));
    return { sha, tree: details.tree.sha };
  }
  const repository = await describeRepository(session).catch(ifMissing);
  if (repository) throw missingBase(name, base, repository.default_branch);
  if (!credentials) throw missingToken(`${name} was not found, and if it is private, reading it`);
  throw new BumplineError(
    "not-found",
    `${name} was not found: check its name, and that the token may read its contents`,
  );
}
