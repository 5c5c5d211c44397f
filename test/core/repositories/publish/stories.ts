/** Runs to disturb at each of their writes, and what to compare afterwards. */
import { BRANCH, PINS } from "../support.ts";

const action = { labels: ["deps"], reviewers: ["reviewer"], assignees: ["owner"], automerge: true };

/** Each prepares the repository, and gives the manifest of the run to disturb. */
export const STORIES = {
  "a new pull request": ({ manifest }) => manifest({ action }),
  "signed commits": ({ manifest }) => manifest({ scm: { commitusingapi: true } }),
  async "a newer version on a moved base"({ run, site, release, manifest }) {
    await run();
    site.commit({ "news.txt": "" });
    release("v3.0.0");
    return manifest();
  },
  async "a change that the base has"({ run, site, manifest }) {
    await run();
    site.commit({ "pins.yaml": PINS.replace("tool: v1", "tool: v2") });
    return manifest();
  },
};

export function stateOf(site) {
  return {
    branches: site.git(["for-each-ref", "--format=%(refname) %(tree)%(*tree)"]),
    log: site.git(["log", "--format=%an %B", BRANCH]),
    pulls: site.pulls.map(({ state, title, body, labels, reviewers, assignees, autoMerge }) => ({
      state,
      title,
      body,
      labels,
      reviewers,
      assignees,
      autoMerge,
    })),
  };
}

/** Puts the repository back, which is far quicker than making it again. */
export function remember(site) {
  const refs = () => site.git(["for-each-ref", "--format=%(refname) %(objectname)"]).split("\n");
  const [known, pulls] = [refs(), site.pulls.map((pull) => ({ ...pull }))];
  return () => {
    site.git(["update-ref", "--stdin"], {
      input: refs()
        .map((line) => `delete ${line}\n`)
        .join(""),
    });
    site.git(["update-ref", "--stdin"], { input: known.map((line) => `create ${line}\n`).join("") });
    site.pulls = pulls.map((pull) => ({ ...pull }));
  };
}
