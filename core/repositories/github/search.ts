/** Finds the repositories and branches that a `githubsearch` scm stands for. */
import * as z from "zod";
import { BumplineError, invalid } from "../../base/errors.ts";
import { compileRegex } from "../../base/text/regex.ts";
import { checked } from "../../catalogs/github/replies.ts";
import type { GitHubClient } from "../../clients/github/client.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import { workingBranchStart } from "../../model/scm.ts";
import type { GitHubSearchSpec, GitHubSpec } from "../../model/scm-specs.ts";
import type { RepositoryContext } from "../context.ts";
import { badToken } from "../errors.ts";
import { dataOf, logIn } from "./session.ts";

const DEFAULT_LIMIT = 10;
const PAGE_SIZE = 100;
/** GitHub gives no more than this for one search. */
const MAX_RESULTS = 1000;
const BRANCH_LISTS_AT_ONCE = 10;

const repository = z.object({
  name: z.string(),
  owner: z.object({ login: z.string() }),
  default_branch: z.string().optional(),
  size: z.number().optional(),
});
const searchPage = z.object({
  total_count: z.number(),
  incomplete_results: z.boolean().optional(),
  items: z.array(repository),
});

type Found = z.infer<typeof repository>;

/** One spec for each matching branch, in GitHub's order. `limit` counts branches, as in Updatecli. */
export async function searchRepositories(spec: GitHubSearchSpec, context: RepositoryContext): Promise<GitHubSpec[]> {
  const { search, limit = DEFAULT_LIMIT, branch, ...settings } = spec;
  const query = search.replace(/\s+/g, " ").trim();
  const pattern = branch || "^main$";
  const regex = compileRegex(pattern);
  const ownBranches = workingBranchStart(spec);
  const isWanted = (name: string) => regex.test(name) && !(ownBranches && name.startsWith(ownBranches));
  const { github, endpoints, credentials } = await logIn(spec, context);
  // The manifests of a policy all make the same search.
  const once = <T>(what: string, read: () => Promise<T>) =>
    context.shared(`search ${endpoints.apiUrl} ${credentials?.token} ${what}`, read);

  async function specsOf({ owner: { login: owner }, name, default_branch, size }: Found): Promise<GitHubSpec[]> {
    // A repository that is not empty has its default branch, so the usual pattern costs no request.
    const isKnown = size && default_branch && /^[\w-]+$/.test(default_branch) && pattern === `^${default_branch}$`;
    const names = isKnown ? [default_branch] : await once(`${owner}/${name}`, () => listBranches(github, owner, name));
    return names.filter(isWanted).map((found) => ({ ...settings, owner, repository: name, branch: found }));
  }

  const specs: GitHubSpec[] = [];
  const seen = new Set<string>();
  for (let page = 1, total = 1; (page - 1) * PAGE_SIZE < total; page++) {
    if (page * PAGE_SIZE > MAX_RESULTS) {
      throw invalid(
        `"${query}" finds ${total} repositories, and GitHub lists only ${MAX_RESULTS}: narrow it, or set a limit`,
      );
    }
    const { total_count, items } = await once(`${page} ${query}`, () => readPage(github, query, page));
    total = items.length > 0 ? total_count : 0;
    // The order can shift between pages.
    const fresh = items.filter(
      ({ owner, name }) => !seen.has(`${owner.login}/${name}`) && seen.add(`${owner.login}/${name}`),
    );
    for (let at = 0; at < fresh.length; at += BRANCH_LISTS_AT_ONCE) {
      specs.push(...(await Promise.all(fresh.slice(at, at + BRANCH_LISTS_AT_ONCE).map(specsOf))).flat());
      if (limit > 0 && specs.length >= limit) return specs.slice(0, limit);
    }
  }
  if (specs.length > 0) return specs;
  const hint = credentials ? "" : "; private repositories need a token";
  const what = seen.size > 0 ? `has a branch that matches ${pattern}` : "was found";
  throw new BumplineError("not-found", `no repository for "${query}" ${what}${hint}`);
}

async function readPage(github: GitHubClient, q: string, page: number) {
  const reply = github.rest.search.repos({ q, per_page: PAGE_SIZE, page });
  const found = await dataOf(reply, searchPage, "search result").catch((error) => {
    throw hasStatus(error, 401) ? badToken(`the search "${q}"`, error) : error;
  });
  // Going on would leave repositories out in silence.
  if (found.incomplete_results) throw new BumplineError("timeout", `GitHub ran out of time searching for "${q}"`);
  return found;
}

async function listBranches(github: GitHubClient, owner: string, repo: string): Promise<string[]> {
  const branches = await github
    .paginate(github.rest.repos.listBranches, { owner, repo, per_page: PAGE_SIZE })
    .catch((error) => {
      // The search's index lags behind deletions, and an empty repository may answer 409.
      if (hasStatus(error, 404, 409)) return [];
      throw error;
    });
  return checked(z.array(z.object({ name: z.string() })), branches, "list of branches").map(({ name }) => name);
}
