/** What GitHub, or a server that follows its docs, may do and the stand-in by itself does not. */
import { expect, it } from "vitest";
import { BRANCH, PERSON, pin, setUp } from "./support.ts";

const refusal = (status, message) => ({ status, json: { message } });

it("rebuilds a branch however the server says that it has no updateRefs", async () => {
  const { github, site, run } = await setUp();
  await run();
  const replies = [
    { json: { errors: [{ message: "Field 'updateRefs' doesn't exist on type 'Mutation'" }] } },
    { status: 400, json: { errors: [{ message: 'Cannot query field "updateRefs" on type "Mutation".' }] } },
    { json: { data: { updateRefs: null } } },
    refusal(501, "Not Implemented"),
  ];
  for (const reply of replies) {
    github.intercept = ({ path }) => (path.endsWith("/graphql") ? reply : undefined);
    const base = site.commit({ "news.txt": JSON.stringify(reply) });
    expect([(await run()).pipeline.error, site.resolve(`${BRANCH}^`)], JSON.stringify(reply)).toEqual([null, base]);
  }
});

it("spares a person's push on a server without updateRefs", async () => {
  const { github, site, run } = await setUp();
  await run();
  site.commit({ "news.txt": "" });
  let theirs;
  github.intercept = ({ path }) => {
    if (!path.endsWith("/graphql")) return undefined;
    theirs ??= site.commit({ "fix.txt": "" }, { branch: BRANCH, author: PERSON });
    return refusal(404, "Not Found");
  };
  expect([(await run()).pipeline.error, site.resolve(BRANCH)]).toEqual([null, theirs]);
});

it("forces nothing to move a branch that its base has merged", async () => {
  const { site, run, release, manifest } = await setUp();
  site.git(["branch", BRANCH, "main"]);
  const base = site.commit({ "news.txt": "" });
  release("v3.0.0");
  const { writes } = await run(manifest({ scm: { force: false } }));
  expect(writes.filter(({ body }) => body.includes('"force":true'))).toEqual([]);
  expect(site.resolve(`${BRANCH}^`)).toBe(base);
});

it("finds a branch's head by its commits' parents, and needs no optional field", async () => {
  const { github, run, manifest, show, states } = await setUp();
  const bump = (value) => manifest({ targets: { a: pin("tool", "v2.0.0"), b: pin("other", value) } });
  await run(bump("v2.0.0"));
  github.intercept = async (_request, pass) => {
    const reply = await pass();
    for (const { commit } of reply.json?.commits?.reverse() ?? []) commit.author.date = undefined;
    for (const pull of Array.isArray(reply.json) ? reply.json : []) Object.assign(pull.head ?? {}, { label: null });
    return reply;
  };
  expect((await run(bump("v2.0.0"))).writes).toEqual([]);
  await run(bump("v3.0.0"));
  expect([show(), states()]).toEqual(["# pinned\ntool: v2.0.0\nother: v3.0.0\n", ["open"]]);
});

it("says that a repository is empty, also when GitHub answers 409", async () => {
  const { github, run, manifest } = await setUp();
  github.addRepository("acme/empty");
  github.intercept = ({ path }) => (path.includes("/empty/") ? refusal(409, "Git Repository is empty.") : undefined);
  const { steps } = await run(manifest({ scm: { repository: "empty" } }));
  expect(steps.tool.error).toContain("push a first commit");
});

it("lets maintainers push only to a fork, and only where GitHub can grant it", async () => {
  const { github, site, run, manifest } = await setUp();
  await run();
  expect(site.pulls[0].maintainerCanModify).toBeUndefined();

  site.parent = github.addRepository("upstream/site");
  site.parent.git(["fetch", "--quiet", site.directory, "main:main"]);
  site.refusesMaintainers = true;
  const { pipeline } = await run(manifest({ action: { parent: true } }));
  expect([pipeline.error, site.parent.pulls.map((pull) => pull.maintainerCanModify)]).toEqual([null, [false]]);
});

it("needs no right to pull requests for a branch that has none", async () => {
  const { github, site, run, manifest, release, show } = await setUp();
  github.intercept = ({ path }) => (path.endsWith("/pulls") ? refusal(403, "Resource not accessible") : undefined);
  await run(manifest({ action: null }));
  site.commit({ "fix.txt": "" }, { branch: BRANCH, author: PERSON });
  site.commit({ "news.txt": "" });
  release("v3.0.0");
  await run(manifest({ action: null }));
  expect(show()).toContain("tool: v3.0.0");
});

it.each([
  ["Repository rule violations found\n\nCommits must have verified signatures.", 422, "set commitusingapi"],
  ["refusing to allow a GitHub App to create or update workflow `ci.yml`", 403, "a personal token"],
  ["refusing to allow an OAuth App to create or update workflow `ci.yml`", 422, "a personal token"],
])("says what to do about: %s", async (message, status, advice) => {
  const { github, run } = await setUp();
  github.intercept = ({ path }) => (path.endsWith("/git/refs") ? refusal(status, message) : undefined);
  expect((await run()).pipeline.error).toContain(advice);
});

const unresolved = (id) => refusal(422, `Could not resolve to a node with the global id of '${id}'.`);
const graphqlRefusal = (message) => ({ json: { errors: [{ type: "UNPROCESSABLE", message }] } });

it.concurrent.for([
  // hashicorp/homebrew-tap#372
  [
    { automerge: true },
    "/graphql",
    graphqlRefusal("Merge method merge commits are not allowed on this repository"),
    /repository\. Set mergemethod/,
  ],
  // flutter/cocoon#1738
  [
    { merge: { strategy: "client", after: "0s" } },
    "/merge",
    refusal(405, "Merge commits are not allowed on this repository."),
    /repository\. Set mergemethod/,
  ],
  // actions/github-script#572
  [{ reviewers: ["acme/ops"] }, "/requested_reviewers", unresolved("T_kwDO"), /cannot see that team/],
  [{ reviewers: ["acme/ops"] }, "/requested_reviewers", unresolved("PR_2_1"), /tries again: http/],
  [
    { assignees: ["Owner", "gone"] },
    "/assignees",
    { json: { assignees: [{ login: "owner" }] } },
    /^gone is not assigned/,
  ],
  [{}, "/pulls", refusal(403, "Resource protected by organization SAML enforcement."), /^http.*403: .*SAML/],
])(
  "names the cause when an action with %j is turned down at %s",
  async ([action, end, reply, words], { onTestFinished }) => {
    const { github, run, manifest } = await setUp({ onTestFinished });
    github.intercept = ({ path }) => (path.endsWith(end) ? reply : undefined);
    const { pipeline, publication } = await run(manifest({ action }));
    expect(pipeline.error ?? publication.notes.join()).toMatch(words);
  },
);
