import { hasFault } from "../base/errors.ts";
import { isName } from "../catalogs/github/names.ts";
import type { ListItems, ListName, Lists, RepositoryName } from "../catalogs/github/types.ts";
import type { List, ListItem, ListRequest } from "../model/catalog.ts";
import { ParameterError } from "./parameters.ts";

/** GitHub's lists, and a package's. `dated-versions` has dates where the registry lists them. */
export type SourceLists = ListItems & { versions: ListItem; "dated-versions": ListItem };

/** One repository's or package's lists, as one caller sees them. */
export interface Source {
  /** As shown in answers and errors. */
  label: string;
  /** The repository's own name, without its owner. */
  project: string;
  /** The caller brought no token, and so sees what every other such caller sees. */
  isAnonymous?: boolean;
  /** It has only `versions` and `dated-versions`, and a repository has only the others. */
  isPackage?: boolean;
  read<Name extends keyof SourceLists>(
    name: Name,
    enough?: ListRequest<SourceLists[Name]>["enough"],
  ): Promise<List<SourceLists[Name]>>;
  /** Asks when a version was published, for a list that does not say. */
  dateOf?(version: string): Promise<number | undefined>;
}

export interface Caller {
  token?: string;
  /** When the caller stops waiting, in epoch milliseconds. */
  deadline?: number;
}

/** Leaves a second read time to answer from the cache when the first has used up the wait. */
const MIN_WAIT_MS = 100;

export function repositoryName(owner: string, repo: string): RepositoryName {
  const name = { owner, repo: repo.replace(/\.git$/, "") };
  for (const [part, text] of Object.entries(name)) {
    if (!isName(text)) throw new ParameterError(part, "must be 1 to 100 letters, digits, dots, hyphens or underscores");
  }
  return name;
}

export function githubSource(lists: Lists, repository: RepositoryName, { token, deadline }: Caller = {}): Source {
  const read = <Name extends ListName>(name: Name, enough: ListRequest<ListItems[Name]>["enough"]) =>
    lists.read(repository, name, { token, enough, waitMs: waitUntil(deadline) });
  return {
    label: `${repository.owner}/${repository.repo}`,
    project: repository.repo,
    isAnonymous: token === undefined,
    read: read as Source["read"],
  };
}

export function waitUntil(deadline: number | undefined): number | undefined {
  return deadline === undefined ? undefined : Math.max(deadline - Date.now(), MIN_WAIT_MS);
}

type Ask<Result> = (source: Source) => Promise<Result>;

/** How long anonymous callers skip the dates after a denial. Throwing costs more than the rest of a warm answer. */
const ASK_AGAIN_MS = 1000;

/** Tag dates need a token. Where they are denied, `undated` answers instead. */
export function preferringDates<Result>(dated: Ask<Result>, undated: Ask<Result>): Ask<Result> {
  let deniedUntil = 0;
  return (source) => {
    if (source.isAnonymous && Date.now() < deniedUntil) return undated(source);
    return dated(source).catch((error) => {
      if (!hasFault(error, "denied")) throw error;
      if (source.isAnonymous) deniedUntil = Date.now() + ASK_AGAIN_MS;
      return undated(source);
    });
  };
}
