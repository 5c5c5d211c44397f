import type { Environment } from "../../base/environment.ts";
import { invalid } from "../../base/errors.ts";
import { digestOf } from "../cache/ids.ts";
import { fetchForAnyone, type Host } from "./anonymous.ts";
import { fetchList } from "./index.ts";
import type { FetchOptions, Snapshot } from "./names.ts";
import type { ListItems, ListName, RepositoryName } from "./types.ts";

const DAY_MS = 86_400_000;

/** A group of callers who may see the same things, and how to fetch for them. */
export interface Scope {
  id: string;
  account: string;
  keepMs: number;
  fetch<Name extends ListName>(
    repository: RepositoryName,
    name: Name,
    question: FetchOptions<ListItems[Name]>,
  ): Promise<Snapshot<ListItems[Name]>>;
}

/** Gives the scope for a repository's name, in lower case, and a caller's token. */
export function createScopes(host: Host, env: Environment, serviceToken: () => Promise<string | undefined>) {
  const listedNames = publicRepositories(env);
  const account = digestOf(env.GITHUB_TOKEN ?? "").slice(0, 8);
  const holding = (token: string | undefined) => ({ ...host, gitToken: token, apiToken: async () => token });

  const anyone: Scope = {
    id: "public",
    account,
    keepMs: 7 * DAY_MS,
    fetch: (...asked) => fetchForAnyone(host, serviceToken, ...asked),
  };
  // A scope of its own, so that taking a repository off the list hides it at once.
  const listed: Scope = {
    id: "listed",
    account,
    keepMs: 7 * DAY_MS,
    fetch: async (repository, name, question) =>
      fetchList(holding(await serviceToken()), repository, name, { ...question, withoutDrafts: true }),
  };

  return (fullName: string, token: string | undefined): Scope => {
    if (!token) return listedNames.has(fullName) ? listed : anyone;
    return {
      id: `token-${digestOf(token)}`,
      account: "own",
      keepMs: DAY_MS,
      fetch: (...asked) => fetchList(holding(token), ...asked),
    };
  };
}

export function publicRepositories(env: Environment): Set<string> {
  const names = (env.BUMPLINE_PUBLIC_REPOSITORIES ?? "").split(/[\s,]+/).filter(Boolean);
  const wrong = names.find((name) => !/^[\w.-]+\/[\w.-]+$/.test(name));
  if (wrong) throw invalid(`BUMPLINE_PUBLIC_REPOSITORIES must list owner/repo names, not ${JSON.stringify(wrong)}`);
  return new Set(names.map((name) => name.toLowerCase()));
}
