/** The failures of reading and publishing a repository, each with what to do about it. */
import { BumplineError, invalid, messageOf } from "../base/errors.ts";
import type { Branches } from "../model/scm.ts";

export function missingBase(repository: string, base: string, defaultBranch?: string): BumplineError {
  const remedy =
    defaultBranch === base
      ? "the repository is empty, so push a first commit"
      : `set the scm's "branch" (for "scmid: local", UPDATECLI_SCM_LOCAL_BRANCH) to one that exists${defaultBranch ? `, such as ${defaultBranch}` : ""}`;
  return new BumplineError("not-found", `${repository} has no branch "${base}": ${remedy}`);
}

export function unrelatedBranches(repository: string, { base, working }: Branches): BumplineError {
  return invalid(`${working} and ${base} of ${repository} share no history; delete or rename ${working}`);
}

export function missingToken(action: string): BumplineError {
  const remedy = `set GITHUB_TOKEN, or the scm's "token" or "app"`;
  return new BumplineError("denied", `${action} needs a GitHub token: ${remedy}`);
}

export function badToken(repository: string, cause: unknown): BumplineError {
  const message = `GitHub refuses the token for ${repository} as wrong or expired: replace it`;
  return new BumplineError("denied", message, { cause });
}

export const WORKFLOW_REFUSAL = /refusing to allow .* workflow/;
const WORKFLOW_REMEDY =
  "Changing .github/workflows/ takes a personal token or a GitHub App that may write both contents and workflows; " +
  "the token of GitHub Actions cannot be given that right";

export function workflowRefused(repository: string, cause: unknown): BumplineError {
  const message = `${repository} refuses the change: ${messageOf(cause).replace(/\.$/, "")}. ${WORKFLOW_REMEDY}`;
  return new BumplineError("denied", message, { cause });
}

const OTHER_PREFIX = "Choose a workingbranchprefix that no rule covers, or let these credentials bypass the rule";
const CLASH = 'Git cannot have both "a" and "a/b": delete such a neighbour, or choose another name';
/** What GitHub, GitLab and Gitea say of a protected branch. A hook's own text may mention protection too. */
const PROTECTED =
  /protected branch (update failed|hook declined)|not allowed to push (code )?to (a )?protected branch|this protected ref|must be made through a pull request|required status check/i;

/** The causes that a server's words show, each with its remedy. The first that matches counts. */
const REF_REMEDIES: [RegExp, string][] = [
  [WORKFLOW_REFUSAL, WORKFLOW_REMEDY],
  [/exists; cannot create/, CLASH],
  [
    /reference update failed/i,
    'GitHub says this when a ruleset or a protection rule covers the name, and when names clash as "a" and "a/b" do',
  ],
  [/verified signatures|signed commits/i, "To sign the commits, set commitusingapi: true or gpg"],
  [/force.push/i, "Set force: false, or let these credentials bypass the rule"],
  [/creations being restricted|branch name must/i, OTHER_PREFIX],
];

/** A server's refusal to create, move or delete a ref. */
export class RefRefused extends BumplineError {
  /** The branch is locked until a merge queue is done with it. */
  readonly isQueued: boolean;
  /** What the server said. */
  readonly words: string;

  /** The server's own `words` come first, unless they plainly say that a branch is protected. */
  constructor(repository: string, ref: string, words: string, cause: unknown) {
    const name = ref.replace(/^refs\/\w+\//, "");
    const said = words.replace(/\s+/g, " ").replace(/\.? ?$/, "");
    const remedy = REF_REMEDIES.find(([pattern]) => pattern.test(said))?.[1];
    const way = "use workingbranch: true with a pull request, and a workingbranchprefix that no rule covers";
    const message =
      !remedy && PROTECTED.test(said) && ref.startsWith("refs/heads/")
        ? `${name} of ${repository} is protected: ${way}, or let these credentials bypass the rule (${said})`
        : `${repository} refuses to change ${name}: ${said}${remedy ? `. ${remedy}` : ""}`;
    super("denied", message, { cause });
    this.words = said;
    this.isQueued = /added to a merge queue/i.test(said);
  }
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

/** A refusal that is known to pass by itself, as when a forge has not caught up with an earlier write. */
export class NotReady extends BumplineError {
  constructor(cause: unknown, message = messageOf(cause)) {
    super("conflict", message, { cause });
  }
}
