import { hasFault } from "../base/errors.ts";
import { isName } from "../catalogs/github/names.ts";
import type { ListItems, ListName, Lists, RepositoryName } from "../catalogs/github/types.ts";
import type { List, ListRequest } from "../model/catalog.ts";
import { ParameterError } from "./parameters.ts";

/** One repository's lists, as one caller sees them. */
export interface Source {
  /** As shown in answers and errors. */
  label: string;
  /** The repository's own name, without its owner. */
  project: string;
  /** The caller brought no token, and so sees what every other such caller sees. */
  isAnonymous?: boolean;
  read<Name extends ListName>(
    name: Name,
    enough?: ListRequest<ListItems[Name]>["enough"],
  ): Promise<List<ListItems[Name]>>;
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
  return {
    label: `${repository.owner}/${repository.repo}`,
    project: repository.repo,
    isAnonymous: token === undefined,
    read(name, enough) {
      const waitMs = deadline === undefined ? undefined : Math.max(deadline - Date.now(), MIN_WAIT_MS);
      return lists.read(repository, name, { token, enough, waitMs });
    },
  };
}

type Ask<Result> = (source: Source) => Promise<Result>;

/** Throwing a refusal costs more than the rest of a warm answer, so a busy route meets it only this often. */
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
