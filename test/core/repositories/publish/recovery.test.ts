import { describe, expect, it } from "vitest";
import { isWrite } from "../../../stand-ins/github/writes.ts";
import { BRANCH, PINS, setUp } from "../support.ts";

const action = { labels: ["deps"], reviewers: ["reviewer"], assignees: ["owner"], automerge: true };

/** Each prepares the repository, and gives the manifest of the run to disturb. */
const STORIES = {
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

function stateOf(site) {
  return {
    branches: site.git(["for-each-ref", "--format=%(refname) %(tree)", "refs/heads"]),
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
function remember(site) {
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

describe.each(Object.keys(STORIES))("%s", (story) => {
  it("ends the same whichever write is the last before a crash, or loses its reply", { timeout: 240_000 }, async () => {
    const world = await setUp();
    const { github, site } = world;
    // With one token, this many runs would have to wait for its write budget.
    const run = (text) =>
      world.run(text, { env: { GITHUB_TOKEN: github.addToken(`token-of-run-${github.tokens.size}`) } });
    site.labels = ["deps"];
    const manifest = await STORIES[story](world);
    const restore = remember(site);
    const { writes } = await run(manifest);
    const undisturbed = stateOf(site);
    expect(writes.length).toBeGreaterThan(0);

    for (const last of writes.keys()) {
      restore();
      let seen = 0;
      github.intercept = (request) => {
        if (!isWrite(request) || seen++ !== last) return undefined;
        // From here on nothing that the run sends has an effect, as if it had been killed.
        github.intercept = () => ({ status: 400, json: { message: "cut off" } });
      };
      await run(manifest);
      github.intercept = undefined;
      expect((await run(manifest)).pipeline.error).toBeNull();
      expect(stateOf(site), `killed after write ${last}`).toEqual(undisturbed);

      restore();
      seen = 0;
      github.intercept = async (request, pass) =>
        isWrite(request) && seen++ === last ? (await pass()) && { drop: true } : undefined;
      const disturbed = await run(manifest);
      expect([disturbed.pipeline.error, stateOf(site)], `lost reply ${last}`).toEqual([null, undisturbed]);
      expect(disturbed.writes.filter(({ path }) => path.endsWith("/pulls")).length).toBeLessThan(2);
    }
  });
});

it("commits once when git's reply is lost", async () => {
  const { github, run, subjects } = await setUp({ kind: "git" });
  github.intercept = async (request, pass) =>
    isWrite(request) && request.headers.authorization ? (await pass()) && { drop: true } : undefined;
  const { pipeline } = await run();
  expect([pipeline.error, subjects().length]).toEqual([null, 1]);
});
