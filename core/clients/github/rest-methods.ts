import type { Octokit } from "@octokit/rest";

/** Octokit's methods that are in use. The bundles leave out the other thousand, which take long to load. */
export const REST_METHODS = {
  apps: ["createInstallationAccessToken"],
  git: ["createBlob", "createCommit", "createRef", "createTag", "createTree", "getBlob", "getCommit", "getTree"],
  issues: ["addAssignees", "addLabels", "listLabelsForRepo"],
  pulls: ["create", "list", "merge", "requestReviewers", "update"],
  repos: [
    "compareCommitsWithBasehead",
    "get",
    "getBranch",
    "getLatestRelease",
    "listBranches",
    "listReleases",
    "listTags",
  ],
  search: ["repos"],
} as const satisfies { [Scope in keyof Octokit["rest"]]?: readonly (keyof Octokit["rest"][Scope])[] };

type Listed = typeof REST_METHODS;

/** So that calling one that is not listed does not compile. */
export type RestMethods = {
  [Scope in keyof Listed]: Pick<Octokit["rest"][Scope], Listed[Scope][number] & keyof Octokit["rest"][Scope]>;
};
