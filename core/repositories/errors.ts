/** The failures of reading and publishing a repository, each with what to do about it. */
import { BumplineError, invalid, messageOf } from "../base/errors.ts";
import type { Branches } from "../model/scm.ts";

export function missingBase(repository: string, base: string, defaultBranch?: string): BumplineError {
  const remedy =
    defaultBranch === base
      ? "the repository is empty, so push a first commit"
      : `set the scm's "branch" to one that exists${defaultBranch ? `, such as ${defaultBranch}` : ""}`;
  return new BumplineError("not-found", `${repository} has no branch "${base}": ${remedy}`);
}

export function unrelatedBranches(repository: string, { base, working }: Branches): BumplineError {
  return invalid(`${working} and ${base} of ${repository} share no history; delete or rename ${working}`);
}

export function refNameClash(repository: string, ref: string, cause: unknown): BumplineError {
  const remedy = `git cannot have both "a" and "a/b", so delete such a neighbour or choose another name`;
  return invalid(`${ref} cannot be made in ${repository}: ${remedy} (${messageOf(cause)})`, cause);
}

export function missingToken(action: string): BumplineError {
  const remedy = `set GITHUB_TOKEN, or the scm's "token" or "app"`;
  return new BumplineError("denied", `${action} needs a GitHub token: ${remedy}`);
}

export function protectedBranch(repository: string, ref: string, cause: unknown): BumplineError {
  const name = ref.replace(/^refs\/\w+\//, "");
  const way = /verified signatures|signed commits/i.test(messageOf(cause))
    ? "set commitusingapi: true or gpg, to sign the commits"
    : "use workingbranch: true with a pull request, and a workingbranchprefix that no rule covers";
  const remedy = `${way}, or let these credentials bypass the rule`;
  return new BumplineError("denied", `${name} of ${repository} is protected: ${remedy} (${messageOf(cause)})`, {
    cause,
  });
}

export function missingPermission(repository: string, permission: string, cause: unknown): BumplineError {
  const remedy = `give it the permission ${permission}`;
  return new BumplineError("denied", `the token may not do this in ${repository}: ${remedy} (${messageOf(cause)})`, {
    cause,
  });
}

/** Someone else changed a ref first. Reading it again and planning anew may still succeed. */
export class BranchMoved extends BumplineError {
  constructor(what: string, cause?: unknown) {
    super("conflict", `${what} keeps changing while this run publishes; run it again`, { cause });
  }
}
