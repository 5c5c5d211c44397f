/** Just after a write, GitHub may answer as if it had not happened. Each test names a public report of that. */
import { describe, expect, it } from "vitest";
import { isWrite } from "../../../stand-ins/github/writes.ts";
import { BRANCH, setUp } from "../support.ts";

const action = { labels: ["deps"], reviewers: ["reviewer"], assignees: ["owner"], automerge: true };
const ALL_SET = { labels: ["deps"], reviewers: ["reviewer"], assignees: ["owner"], autoMerge: { method: "MERGE" } };

describe.concurrent("a new pull request", () => {
  // peter-evans/create-pull-request#4321, peter-evans/enable-pull-request-automerge#343
  it("gets its labels, people and auto-merge after a refusal that passes", async ({ onTestFinished }) => {
    const { github, site, run, manifest } = await setUp({ onTestFinished });
    site.labels = ["deps"];
    github.lag = { labels: 1, assignees: 1, reviewers: 1, autoMerge: 1 };
    const { pipeline, publication } = await run(manifest({ action }));
    expect([pipeline.error, publication.notes, site.pulls]).toMatchObject([null, [], [ALL_SET]]);
    expect((await run(manifest({ action }))).writes).toEqual([]);
  });

  it.for(["labels", "autoMerge"])(
    "gets its %s in a later run, which repeats nothing else",
    async (call, { onTestFinished }) => {
      const { github, site, run, manifest } = await setUp({ onTestFinished });
      site.labels = ["deps"];
      github.lag = { [call]: Infinity };
      const { pipeline, publication } = await run(manifest({ action }));
      expect([pipeline.error, publication.notes]).toEqual([
        null,
        [expect.stringContaining("the next run tries again")],
      ]);
      site.pulls[0].reviewers = [];
      expect((await run(manifest({ action }))).writes).toHaveLength(1);

      github.lag = {};
      await run(manifest({ action }));
      expect(site.pulls).toMatchObject([{ ...ALL_SET, reviewers: [] }]);
      expect((await run(manifest({ action }))).writes).toEqual([]);
    },
  );

  it("gets its labels although a run without their manifest came between", async ({ onTestFinished }) => {
    const { github, site, run, manifest } = await setUp({ onTestFinished });
    site.labels = ["deps"];
    github.lag = { labels: Infinity };
    await run(manifest({ action }));
    github.lag = {};
    expect((await run()).writes).toEqual([]);
    await run(manifest({ action }));
    expect(site.pulls).toMatchObject([ALL_SET]);
  });

  // microsoft/vscode-pull-request-github#3755
  it("gets auto-merge once it is no longer a draft", async ({ onTestFinished }) => {
    const { site, run, manifest } = await setUp({ onTestFinished });
    const draft = manifest({ action: { draft: true, automerge: true } });
    const { pipeline, publication } = await run(draft);
    expect([pipeline.error, publication.notes]).toEqual([null, [expect.stringContaining("is a draft")]]);
    expect([(await run(draft)).writes, site.pulls[0].autoMerge]).toEqual([[], undefined]);
    site.pulls[0].draft = false;
    await run(draft);
    expect(site.pulls[0].autoMerge).toMatchObject({ method: "MERGE" });
  });

  // dotnet/buildtools#1140
  it("is opened although GitHub at first sees no commits on its branch", async ({ onTestFinished }) => {
    const { github, run, states } = await setUp({ onTestFinished });
    github.lag = { pull: 2 };
    const { writes } = await run();
    expect([states(), writes.filter(({ path }) => path.endsWith("/git/commits")).length]).toEqual([["open"], 1]);
  });

  // KnpLabs/php-github-api#497
  it("is merged although GitHub at first says that its base was modified", async ({ onTestFinished }) => {
    const { github, run, manifest, states } = await setUp({ onTestFinished });
    github.lag = { merge: 1 };
    await run(manifest({ action: { merge: { strategy: "client", after: "0s" } } }));
    expect(states()).toEqual(["merged"]);
  });
});

/** Refuses the first write to a path that matches. */
const refuseOnce = (github, path, reply) => {
  github.intercept = (request) => {
    if (!isWrite(request) || !path.test(request.path)) return undefined;
    github.intercept = undefined;
    return reply;
  };
};
const refusal = (message, errors) => ({ status: 422, json: { message, errors } });

it.each([
  ["everypolitician/everypolitician#249", /pulls$/, refusal("Validation Failed", [{ field: "head", code: "invalid" }])],
  ["github/rest-api-description#4887", /git\/refs/, refusal("Reference update failed")],
  ["googleapis/repo-automation-bots#4537", /git\/refs/, refusal("Reference cannot be updated")],
  ["googleapis/release-please#2824", /pulls$/, { status: 503, body: "<!DOCTYPE html><title>Unicorn!</title>" }],
])("gets past the refusal of %s", async (_report, path, reply) => {
  const { github, run, states, subjects } = await setUp();
  refuseOnce(github, path, reply);
  expect([(await run()).pipeline.error, states(), subjects().length]).toEqual([null, ["open"], 1]);
});

// Alfresco/alfresco-build-tools#1444
it("commits once when a reply is lost and reads still show the old branch", async () => {
  const { github, site, run, states, subjects } = await setUp();
  let staleReads = 0;
  github.intercept = async (request, pass) => {
    if (request.path.endsWith("/git/refs") && !site.resolve(BRANCH)) {
      staleReads = 2;
      return (await pass()) && { drop: true };
    }
    const isStale = request.method === "GET" && request.path.endsWith(BRANCH) && staleReads-- > 0;
    return isStale ? { status: 404, json: { message: "Not Found" } } : undefined;
  };
  expect([(await run()).pipeline.error, states(), subjects().length]).toEqual([null, ["open"], 1]);
});
