/** The settings of each kind of scm, and of a pull request. */
import * as z from "zod";
import { parseDuration } from "../versions/time/duration.ts";
import { flag, inert, secret, text, texts } from "./fields.ts";
import { checkCredentials, credentialFields } from "./github-credentials.ts";

const commitMessage = z.object({
  type: text("The conventional commit type. Default: chore."),
  scope: text("The conventional commit scope."),
  title: inert("a commit's title is its target's name"),
  body: text("Replaces the commit's body."),
  footers: text("The commit's last paragraph."),
  hidecredit: flag("Leaves out the credit line."),
  squash: flag("Keeps the working branch at one commit."),
});

const sharedFields = {
  branch: text("The base branch. Default: main."),
  workingbranchprefix: text("The working branch's first part. Default: updatecli."),
  workingbranchseparator: text("What joins the working branch's parts. Default: _."),
  user: text("The name of the commits' author. Default: updatecli-bot."),
  email: text("The address of the commits' author. Default: updatecli-bot@updatecli.io."),
  directory: text("A checkout, or a new folder, that gets the commits too. It is never reset."),
  depth: z.int().nonnegative().optional().describe("How many commits the checkout of a shell step has. Default: all."),
  singlebranch: flag("Whether a checkout leaves out other branches and tags."),
  submodules: flag("Whether a checkout has its submodules. Default: true."),
  gpg: z
    .object({
      signingkey: secret("An armoured private key."),
      passphrase: secret("The key's passphrase."),
    })
    .optional()
    .describe("Signs commits. Needs git and gpg."),
  commitmessage: commitMessage.optional().describe("How commit messages are made."),
};

const githubFields = z.object({
  owner: z.string().min(1).describe("The repository's owner."),
  repository: z.string().min(1).describe("The repository's name."),
  ...credentialFields,
  ...sharedFields,
  workingbranch: flag("Whether commits go to a working branch rather than to the base. Default: true."),
  force: flag("Whether a working branch that is behind its base is rebuilt. Default: true."),
  commitusingapi: flag("Has GitHub make and sign the commits."),
});

const githubSearchFields = githubFields.omit({ owner: true, repository: true }).extend({
  search: z.string().trim().min(1).describe("A search for repositories, such as org:acme archived:false."),
  limit: z.int().nonnegative().optional().describe("How many branches to take in all; 0 takes every one. Default: 10."),
  branch: text("A regular expression for the base branches. Default: ^main$."),
});

function checkGitHubFields(spec: Omit<GitHubSpec, "owner" | "repository">, context: z.RefinementCtx): void {
  for (const problem of checkCredentials(spec)) context.addIssue({ code: "custom", ...problem });
  if (spec.workingbranch !== false || spec.force !== undefined) return;
  const message = "is false, so commits go straight to the base branch: confirm that with force: false";
  context.addIssue({ code: "custom", path: ["workingbranch"], message });
}

const gitFields = z.object({
  url: z.string().min(1).describe("The remote: an http(s) or ssh URL, or a path."),
  username: text("The user name for http(s)."),
  password: secret("The password or token for http(s)."),
  ...sharedFields,
  workingbranch: flag("Whether commits go to a working branch rather than to the base. Default: false."),
  force: flag("Whether a working branch that is behind its base is rebuilt. Default: false."),
});

export const scmSpecs = {
  github: githubFields.superRefine(checkGitHubFields),
  githubsearch: githubSearchFields.superRefine(checkGitHubFields),
  git: gitFields.refine((spec) => !spec.force || spec.workingbranch !== undefined, {
    path: ["force"],
    error: "needs workingbranch to be set as well",
  }),
};

function isDuration(given: string): boolean {
  try {
    return given === "" || parseDuration(given) >= 0;
  } catch {
    return false;
  }
}

const choice = (...values: string[]) =>
  z.string().refine((given) => given === "" || values.includes(given.toLowerCase()), {
    error: `must be one of ${values.join(", ")}`,
  });

export const pullRequestSpec = z.object({
  title: text("The title. Default: the action's title, else the pipeline's name."),
  description: text("Markdown that goes above the report."),
  labels: texts("Labels to add. Those that the repository lacks are left out."),
  reviewers: texts("Logins, or org/team, to ask for a review."),
  assignees: texts("Logins to assign."),
  draft: flag("Opens the pull request as a draft."),
  maintainercannotmodify: flag("Keeps the parent's maintainers from pushing to the branch."),
  parent: flag("Opens the pull request on the fork's parent."),
  automerge: flag("The old spelling of merge.strategy: true is auto, false is manual."),
  merge: z
    .object({
      strategy: choice("manual", "auto", "client").optional().describe("Who merges. Default: manual."),
      after: z
        .string()
        .refine(isDuration, { error: "must be a duration, such as 24h" })
        .optional()
        .describe("How old a pull request must be for the client strategy. Default: 24h."),
    })
    .optional()
    .describe("How the pull request is merged."),
  mergemethod: choice("merge", "squash", "rebase").optional().describe("merge, squash or rebase."),
  usetitleforautomerge: flag("Uses the title as the merge commit's headline."),
});

export type GitHubSpec = z.infer<typeof githubFields>;
export type GitHubSearchSpec = z.infer<typeof githubSearchFields>;
export type GitSpec = z.infer<typeof gitFields>;
export type CommitMessageSpec = z.infer<typeof commitMessage>;
export type PullRequestSpec = z.infer<typeof pullRequestSpec>;
