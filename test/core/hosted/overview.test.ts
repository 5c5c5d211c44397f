import { describe, expect, it, onTestFinished } from "vitest";
import { dependenciesOf } from "../../../core/hosted/overview/dependencies.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases } from "../../stand-ins/github/reads.ts";
import { helmIndex } from "../../stand-ins/helm.ts";
import { serve } from "../../stand-ins/serve.ts";
import { addProject, applying, TOKEN } from "../../support/aws/projects.ts";
import { manifest, shell, startService, useTables } from "./service.ts";

const newTable = useTables();

async function start(env = () => ({})) {
  const [github, hook] = [await startGitHub(), await serve(() => ({ body: "ok" }))];
  onTestFinished(() => Promise.all([github.close(), hook.close()]));
  const url = `${hook.url}/services/the-secret-path`;
  const settings = { ...github.env, BUMPLINE_ALLOWED_HOSTS: hook.url, ...env(url) };
  const told = () => hook.requests.splice(0).map(({ body }) => JSON.parse(body));
  return { github, hook, url, told, ...(await startService(newTable(), { env: settings })) };
}

describe("the overview", () => {
  it("lists each dependency with its versions and its pull request, worst first", async () => {
    const { github, push, run, get, call } = await start();
    const { bump, upstream } = addProject(github, "site", { "new.yaml": "v: v1.2.0\n" });
    const sources = { tool: { kind: "githubrelease", spec: { owner: "acme", repository: "site-tool" } } };
    const editing = (name, file, key, rest) =>
      manifest({ name, sources, targets: { edit: { kind: "yaml", spec: { file, key }, ...rest } } });
    const manifests = {
      "a.yaml": editing("Current", "new.yaml", "$.v"),
      "b.yaml": editing("Held", "app.yaml", "$.version", { guard: { maxstep: "patch" } }),
      "c.yaml": editing("Behind", "app.yaml", "$.version"),
      "d.yaml": editing("Broken", "none.yaml", "$.v"),
    };
    await push("check", manifests, { ...applying(manifests), mode: "diff", repository: "acme/site" });
    await push("bump", undefined, applying({ "a.yaml": bump() }));
    await push("idle", { "a.yaml": manifest({ sources }) });
    for (const id of ["check", "bump", "bump"]) await run(id);

    const { rows, counts } = await get("/v1/overview");
    expect(rows.map((row) => [row.state, row.pipeline, row.manifest, row.current, row.latest])).toEqual([
      ["failing", "check", "Broken", null, "v1.2.0"],
      ["held", "check", "Held", "v1.0.0", "v1.2.0"],
      ["behind", "check", "Behind", "v1.0.0", "v1.2.0"],
      ["proposed", "bump", "tool", "v1.0.0", "v1.2.0"],
      ["unknown", "idle", "idle", null, null],
      ["current", "check", "Current", "v1.2.0", "v1.2.0"],
    ]);
    expect([rows[0].note, rows[1].note, rows[3].pullRequest.number]).toEqual([
      expect.stringContaining("none.yaml"),
      expect.stringContaining("guard allows patch"),
      1,
    ]);
    expect(Object.values(counts)).toEqual([1, 1, 1, 1, 1, 1]);

    addReleases(upstream, ["v1.3.0"]);
    await run("bump");
    expect((await get("/v1/overview?search=BUMP+tool")).rows).toMatchObject([{ current: "v1.0.0", latest: "v1.3.0" }]);
    expect(await get("/v1/overview?limit=2&after=2")).toMatchObject({ rows: [{ state: "behind" }, {}], next: "4" });
    await call("DELETE", "/v1/pipelines/check");
    expect((await get("/v1/overview")).rows).toHaveLength(2);
    expect((await call("GET", "/v1/overview", undefined, {})).status).toBe(401);
    expect((await call("GET", "/v1/overview?state=bad")).status).toBe(400);
  });

  it("keeps the versions and the pull request of a dependency while it fails", async () => {
    const { github, push, run, get } = await start();
    await push("p", undefined, applying({ "a.yaml": addProject(github, "site").bump() }));
    const refusing = ({ path }) => (path.includes("/site-tool/") ? { status: 404, json: {} } : undefined);
    for (const state of ["proposed", "failing", "failing", "proposed"]) {
      github.intercept = state === "failing" ? refusing : undefined;
      await run("p");
      const row = { state, current: "v1.0.0", latest: "v1.2.0", pullRequest: { number: 1 } };
      expect((await get("/v1/overview")).rows).toMatchObject([row]);
    }
  });

  it("shows a change whose pull request a person closed as held back, with the base's version", async () => {
    const { github, push, run, get } = await start();
    const { bump, upstream, repository } = addProject(github, "site");
    await push("p", undefined, applying({ "a.yaml": bump() }));
    const rows = async () => run("p").then(async () => (await get("/v1/overview")).rows);
    await rows();
    repository.pulls[0].state = "closed";
    const held = { state: "held", current: "v1.0.0", latest: "v1.2.0", pullRequest: { number: 1 } };
    expect([await rows(), await rows()]).toMatchObject([[held], [held]]);
    addReleases(upstream, ["v1.3.0"]);
    expect(await rows()).toMatchObject([{ state: "proposed", current: "v1.0.0", pullRequest: { number: 2 } }]);
  });

  it("shows a version that is too young as held back, in each manifest that asks for it", async () => {
    const { github, hook, push, run, get } = await start();
    const now = new Date().toISOString();
    addReleases(github.addRepository("acme/tool"), ["v1.0.0", { name: "v1.1.0", createdAt: now, publishedAt: now }]);
    github.addRepository("acme/site", { files: { "app.yaml": "v: v1.0.0\n" } });
    hook.intercept = () => ({ body: helmIndex({ tool: { "v1.0.0": "2020-01-01T00:00:00Z", "v1.1.0": now } }) });
    const age = { minimum: "7d" };
    const release = { kind: "githubrelease", spec: { owner: "acme", repository: "tool", age } };
    const chart = { kind: "helmchart", spec: { url: hook.url, name: "tool", age } };
    const targets = { edit: { kind: "yaml", spec: { file: "app.yaml", key: "$.v" } } };
    const manifests = [release, release, chart].map((source, at) => ({
      path: `${at}.yaml`,
      content: manifest({ name: `${at}`, sources: { source }, targets }),
    }));
    await push("p", manifests, { repository: "acme/site" });
    await run("p");
    const row = { state: "held", current: "v1.0.0", note: "v1.1.0 is outside the age limits" };
    expect((await get("/v1/overview")).rows).toMatchObject([row, row, row]);
  });

  it("gives a shared pull request only to the discovered dependencies that are in it", async () => {
    const { github, push, run, get } = await start();
    for (const name of ["old", "new"]) addReleases(github.addRepository(`acme/${name}`), ["v1.0.0", "v1.1.0"]);
    const workflow = "jobs:\n  a:\n    steps:\n      - uses: acme/old@v1.0.0\n      - uses: acme/new@v1.1.0\n";
    const { scms, repository } = addProject(github, "site", { ".github/workflows/ci.yml": workflow });
    const discovering = manifest({
      scms: { repo: { ...scms.github, spec: { ...scms.github.spec, token: TOKEN } } },
      actions: { pull: { kind: "github/pullrequest", scmid: "repo" } },
      autodiscovery: {
        scmid: "repo",
        actionid: "pull",
        groupby: "all",
        crawlers: { "github/action": { digest: false } },
      },
    });
    await push("p", undefined, applying({ "a.yaml": discovering }));
    for (const state of ["proposed", "proposed", "held", "held"]) {
      if (state === "held") repository.pulls[0].state = "closed";
      await run("p");
      expect((await get("/v1/overview")).rows).toMatchObject([
        {
          state,
          source: expect.stringContaining("acme/old"),
          current: "v1.0.0",
          pullRequest: { number: 1 },
        },
        { state: "current", source: expect.stringContaining("acme/new"), current: "v1.1.0", pullRequest: null },
      ]);
    }
  });

  it.each([
    ["-image: nginx:1.25\n+image: nginx:1.27\n", "1.27", "1.25"],
    ["-a: 1\n-b: 2.0\n+a: 9\n+b: 2.1\n", "2.1", "2.0"],
    ["-v1.0\r\n\\ No newline at end of file\n+v1.1\r\n", "v1.1", "v1.0"],
    ["-uses: a/b@abc # v4.1.0\n+uses: a/b@def # v4.2.0\n", "v4.2.0", "v4.1.0"],
    [`-FROM a:1.0\n+FROM a:1.0@sha256:${"a".repeat(64)}\n`, "1.0", "1.0"],
    [`-a:20-slim@sha256:${"a".repeat(64)}\n+a:22-slim@sha256:${"b".repeat(64)}\n`, "22-slim", "20-slim"],
    [`-uses: a/b@v4\n+uses: a/b@${"a".repeat(40)} # v5\n`, "v5", "v4"],
    ["-size: 1 of 2\n+size: 3 of 4\n", "3", null],
    ["+1.0\n", "1.0", null],
  ])("finds the current version in %j", (lines, value, current) => {
    const changes = [{ diff: `--- a/x\n+++ b/x\n@@ -1 +1 @@\n${lines}` }];
    const steps = [
      { type: "source", id: "s", name: "s", result: "success", value },
      { type: "target", result: "changed", dependsOn: ["source#s"], value, changes },
    ];
    expect(dependenciesOf({ pipelines: [{ name: "m", steps, publications: [] }] })).toMatchObject([{ current }]);
  });
});

describe("notifications", () => {
  const failing = manifest({ sources: { s: { kind: "file", spec: { file: "<!channel> & {{ env `WORD` }}" } } } });
  const passing = manifest({ sources: { s: shell("echo 1") } });

  it("tell once of a failure, a recovery and a pull request, as text that Slack takes for no markup", async () => {
    const { github, hook, push, run, told } = await start((url) => ({ BUMPLINE_NOTIFY_URL: url }));
    const runs = async (body, rest) => {
      await push("p", body, rest);
      for (const _ of [1, 2]) await run("p");
      return told();
    };
    expect(await runs(passing)).toEqual([]);
    expect(await runs(failing, { secrets: { WORD: "a-secret-word" } })).toEqual([
      { text: expect.stringMatching(/^The pipeline p is failing: .*&lt;!channel&gt; &amp; \*\*\*/) },
    ]);
    expect(await runs(passing)).toEqual([{ text: "The pipeline p has recovered." }]);
    hook.intercept = () => (hook.requests.length === 1 ? { status: 503 } : undefined);
    expect(await runs(undefined, applying({ "a.yaml": addProject(github, "site").bump() }))).toEqual(
      Array(2).fill({ text: `The pipeline p opened a pull request for tool: ${github.url}/acme/site/pull/1` }),
    );
  });

  it("go to a pipeline's own webhook only where the address guard allows, and never show its URL", async () => {
    const { hook, url, push, run, get, call, told } = await start();
    const elsewhere = await serve(() => ({ body: "ok" }));
    onTestFinished(() => elsewhere.close());
    const notifying = async (id, BUMPLINE_NOTIFY_URL) => {
      await push(id, failing, { secrets: { BUMPLINE_NOTIFY_URL } });
      await run(id);
      return (await get(`/v1/overview?search=${id}+notifications`)).rows[0]?.note;
    };
    expect([await notifying("allowed", url), told().length]).toEqual([undefined, 1]);
    expect(await notifying("private", `${elsewhere.url}/the-secret-path`)).toContain("BUMPLINE_ALLOWED_HOSTS");
    hook.intercept = () => ({ status: 307, headers: { location: elsewhere.url } });
    expect(await notifying("redirected", url)).toContain("307");
    expect(elsewhere.requests).toEqual([]);
    expect(JSON.stringify([await get("/v1/overview"), await get("/v1/pipelines")])).not.toContain("the-secret-path");
    const secrets = { BUMPLINE_NOTIFY_URL: "hooks.example/the-secret-path" };
    expect(await call("PUT", "/v1/pipelines/bad", { manifests: { "a.yaml": passing }, secrets })).toMatchObject({
      status: 400,
      body: { detail: "secrets.BUMPLINE_NOTIFY_URL: must be an http(s) URL" },
    });
  });
});
