import { invalid } from "../../base/errors.ts";
import { missing } from "../read.ts";
import type { RepositoryName } from "./types.ts";

export const labelOf = ({ owner, repo }: RepositoryName) => `the repository ${owner}/${repo}`;

export const noSuchRepository = (repository: RepositoryName) => missing({ label: labelOf(repository) });

/** Names become part of URLs that a token is sent to, so nothing in them may change the path. */
export const isName = (part: string) => /^(?!\.\.?$)[\w.-]{1,100}$/.test(part);

export function checkName({ owner, repo }: RepositoryName): void {
  if (!isName(owner) || !isName(repo)) {
    throw invalid(`${JSON.stringify(`${owner}/${repo}`.slice(0, 220))} is not a GitHub repository's name`);
  }
}
