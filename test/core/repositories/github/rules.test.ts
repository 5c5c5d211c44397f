/** Rulesets, merge queues and permissions: what a run does about them, and what it says. */
import { expect, it } from "vitest";
import { BRANCH, PINS, pin, setUp } from "../support.ts";

const branchesOf = (site) => site.git(["branch", "--format=%(refname:short)"]).split("\n");

it("names its staging branch like a working branch, and leaves it where a rule keeps it", async () => {
  const { site, run, manifest, release, show } = await setUp();
  site.rulesets = [
    { refs: /^refs\/heads\/(?!bot\/)/, restricts: ["creation"] },
    { refs: /staging/, restricts: ["deletion", "force"] },
  ];
  const signed = manifest({ scm: { commitusingapi: true, workingbranchprefix: "bot", workingbranchseparator: "/" } });
  const { pipeline, publication } = await run(signed);
  expect([pipeline.error, publication.notes]).toEqual([
    null,
    [expect.stringMatching(/^the staging branch bot\/main\/staging-\w+ stays.*Cannot delete/s)],
  ]);

  release("v3.0.0");
  await run(signed);
  expect(branchesOf(site)).toHaveLength(3);
  site.commit({ "news.txt": "" });
  expect((await run(signed)).pipeline.error).toBeNull();
  expect([show("pins.yaml", "bot/main/bump"), show("news.txt", "bot/main/bump")]).toEqual([
    PINS.replace("v1", "v3"),
    "",
  ]);

  site.commit({ "more.txt": "" });
  await run(signed);
  for (const name of branchesOf(site)) expect(name).toMatch(/^(main|bot\/main\/(bump|staging(-\w+){1,2}))$/);
});

it("deletes the staging branch that a killed run of the first release left", async () => {
  const { site, run, manifest } = await setUp();
  site.git(["branch", "bumpline-staging-c1422378", "main"]);
  await run(manifest({ scm: { commitusingapi: true } }));
  expect(branchesOf(site)).toEqual(["main", BRANCH]);
});

it("keeps an obsolete branch that a rule will not let go", async () => {
  const { site, run, show } = await setUp();
  await run();
  site.rulesets = [{ refs: /./, restricts: ["deletion"] }];
  site.commit({ "pins.yaml": show() });
  const { pipeline, publication } = await run(undefined, { cleanGitBranches: true });
  expect([pipeline.error, publication.notes]).toEqual([null, [expect.stringMatching(/stays.*Cannot delete/)]]);
});

it("rebuilds a branch over REST when updateRefs is forbidden", async () => {
  const { github, site, run } = await setUp();
  await run();
  github.forbidsUpdateRefs = true;
  const base = site.commit({ "news.txt": "" });
  expect([(await run()).pipeline.error, site.resolve(`${BRANCH}^`)]).toEqual([null, base]);

  site.rulesets = [{ refs: /updatecli/, restricts: ["force"] }];
  site.commit({ "more.txt": "" });
  expect((await run()).pipeline.error).toMatch(/Cannot force-push to this branch\. Set force: false/);
});

// renovatebot/renovate#45252; the words are those in SharezoneApp/sharezone-app#605
it("leaves a branch that is in a merge queue for a later run", async () => {
  const { site, run, release, show } = await setUp();
  await run();
  site.pulls[0].isQueued = true;
  release("v3.0.0");
  const { pipeline, publication } = await run();
  expect([pipeline.error, publication.result, publication.notes]).toEqual([
    null,
    "withheld",
    [expect.stringContaining("merge queue")],
  ]);
  expect(show() + site.pulls[0].body).not.toContain("v3.0.0");
});

// actions/github-script#455
it('names both causes of "Reference update failed", after those words', async () => {
  const { site, run } = await setUp();
  site.rulesets = [{ refs: /updatecli/, restricts: ["creation"] }];
  expect((await run()).pipeline.error).toMatch(/: Reference update failed\. .*ruleset.*"a\/b"/);
});

// llm-d/llm-d#1260
it.each([false, true])(
  "advises another token for a workflow's file, with commitusingapi: %s",
  async (commitusingapi) => {
    const file = ".github/workflows/ci.yaml";
    const { github, run, manifest } = await setUp({ files: { [file]: "tool: v1\n" } });
    const targets = { a: pin("tool", "v2", { spec: { file, key: "tool", value: "v2" } }) };
    const env = { GITHUB_TOKEN: github.addToken("token-of-actions", { lacks: ["workflows"] }) };
    const { error } = (await run(manifest({ scm: { commitusingapi }, targets }), { env })).pipeline;
    expect(error).toMatch(/Resource not accessible by integration\. .*a personal token or a GitHub App/);
    expect(error).not.toContain("workflows: write");
  },
);

it("does not ask for a permission that the token has just used", async () => {
  const { github, run } = await setUp();
  const denied = { status: 403, json: { message: "Resource not accessible by integration" } };
  github.intercept = ({ path }) => (path.endsWith("/git/refs") ? denied : undefined);
  expect((await run()).pipeline.error).toMatch(/by integration\. Changing \.github\/workflows\/ takes/);
});

it.each([
  [403, /trees$/, "Repository was archived so is read-only."],
  [403, /trees$/, "Resource protected by organization SAML enforcement."],
  [422, /refs$/, "Repository rule violations found\n\nCommit message must match a given regex pattern"],
])("adds no guess to HTTP %i at %s: %j", async (status, where, message) => {
  const { github, run } = await setUp();
  github.intercept = ({ method, path }) =>
    method === "POST" && where.test(path) ? { status, json: { message } } : undefined;
  const { error } = (await run()).pipeline;
  expect(error).toContain(message.split("\n").at(-1));
  expect(error).not.toMatch(/permission|workingbranch/);
});

it("sets what a missing permission or setting kept from a pull request, once that is mended", async () => {
  const { github, site, run, manifest } = await setUp();
  Object.assign(site, { labels: ["deps"], allowsAutoMerge: false });
  const denied = { status: 403, json: { message: "Resource not accessible by integration" } };
  github.intercept = ({ path }) => (path.endsWith("/1/labels") ? denied : undefined);
  const wanted = manifest({ action: { labels: ["deps"], automerge: true } });
  expect((await run(wanted)).pipeline.error).toContain("Auto merge is not allowed");
  const { pipeline, publication } = await run(wanted);
  expect([pipeline.error, publication.notes]).toEqual([
    null,
    [expect.stringContaining("cannot add the labels"), expect.stringContaining("Auto merge is not allowed")],
  ]);
  github.intercept = undefined;
  site.allowsAutoMerge = true;
  expect((await run(wanted)).pipeline.error).toBeNull();
  expect(site.pulls).toMatchObject([{ labels: ["deps"], autoMerge: { method: "MERGE" } }]);
});
