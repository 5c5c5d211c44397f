import { createHmac } from "node:crypto";
import { describe, expect, it, onTestFinished } from "vitest";
import { runSteps } from "../../../core/engine/scheduler.ts";
import { finishRun } from "../../../core/hosted/run/finish.ts";
import { openRun } from "../../../core/hosted/run/open.ts";
import { planRun } from "../../../core/hosted/run/plan.ts";
import { publishRun, unpublishedBranches } from "../../../core/hosted/run/publish.ts";
import { requestRun } from "../../../core/hosted/run/queue.ts";
import { createHost } from "../../../core/hosted/runtime/host.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { tempFolder } from "../../support/folders.ts";
import { runManifests } from "../../support/manifests.ts";
import { bumpline, cleanEnv } from "../../support/processes.ts";
import { startService as startBuiltService } from "../../support/service.ts";
import { manifest, shell, startService, useTables } from "./service.ts";

const newTable = useTables();
const secrets = { GITHUB_TOKEN: "pipeline-token" };
const release = { kind: "githubrelease", spec: { owner: "acme", repository: "tool" } };
const edit = { kind: "yaml", spec: { file: "tools.yaml", key: "$.tool" } };
const bump = (pipelineid) =>
  manifest({
    pipelineid,
    scms: { site: { kind: "github", spec: { owner: "acme", repository: "site" } } },
    sources: { release },
    targets: { edit: { ...edit, scmid: "site" } },
    actions: { pull: { kind: "github/pullrequest", scmid: "site" } },
  });

async function setUp(files = {}, settings = {}) {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  github.addToken(secrets.GITHUB_TOKEN);
  const tool = github.addRepository("acme/tool", { files: { "README.md": "tool\n" } });
  addTags(tool, ["v2.0.0"]);
  addReleases(tool, ["v2.0.0"]);
  const site = github.addRepository("acme/site", { files: { "tools.yaml": "tool: v1.0.0\n", ...files }, ...settings });
  const env = { ...github.env, GITHUB_TOKEN: github.addToken("service-token") };
  const branches = () => site.git(["for-each-ref", "--format=%(refname:short)", "refs/heads"]).split("\n");
  return { github, site, branches, ...(await startService(newTable(), { env })) };
}

describe("publishing", () => {
  it("reports what the command reports, and opens one pull request", async () => {
    const { github, site, branches, push, run } = await setUp();
    await push("p", { "updatecli.d/manifest.yaml": bump("one") }, { secrets });
    const { report } = await runManifests(bump("one"), { env: { ...github.env, ...secrets }, mode: "diff" });
    expect([(await run("p")).pipelines, branches()]).toEqual([report.pipelines, ["main"]]);

    await push("p", bump("one"), { mode: "apply" });
    const [published] = (await run("p")).pipelines[0].publications;
    expect(published).toMatchObject({
      result: "published",
      pullRequest: { state: "created", url: expect.stringContaining("/pull/") },
    });
    expect(site.git(["show", "updatecli_main_one:tools.yaml"])).toBe("tool: v2.0.0");
    await run("p");
    expect(site.resolve("updatecli_main_one")).toBe(published.commit);
  });

  /** A run whose steps are over, with three branches to publish, and nothing that carries it on by itself. */
  async function beforePublishing() {
    const service = await setUp();
    await service.push(
      "p",
      { "a.yaml": bump("a"), "b.yaml": bump("b"), "c.yaml": bump("c") },
      { mode: "apply", secrets },
    );
    const platform = { ...service.platform, executor: { start: async () => {}, isAlive: async () => true } };
    const host = (ms) =>
      createHost({ env: cleanEnv(service.github.env), folder: tempFolder(), deadline: Date.now() + ms });
    const { id } = await requestRun(platform, "p", { type: "manual" });
    await runSteps(await planRun(platform, id, host(600_000)));
    const open = (ms = 600_000) => openRun(platform, id, host(ms));
    return { ...service, platform, open, finish: () => finishRun(platform, id, host(600_000)) };
  }

  it("stops near its deadline or when GitHub asks it to wait, and resumes with no branch done twice", async () => {
    const { github, site, platform, branches, open, finish } = await beforePublishing();
    expect((await publishRun(platform, await open(50_000))).done).toBe(false);
    expect(branches()).toEqual(["main", "updatecli_main_a"]);

    const limited = {
      status: 403,
      headers: { "retry-after": "3000" },
      json: { message: "You have exceeded a secondary rate limit" },
    };
    github.intercept = ({ method, path }) => (method === "POST" && path.endsWith("/pulls") ? limited : undefined);
    expect((await publishRun(platform, await open())).retryAt).toBeGreaterThan(Date.now() + 2_000_000);
    expect(await unpublishedBranches(await open())).toHaveLength(2);

    github.intercept = undefined;
    expect(await publishRun(platform, await open())).toEqual({ done: true });
    const calls = github.requests.length;
    expect([await publishRun(platform, await open()), github.requests.length]).toEqual([{ done: true }, calls]);
    expect((await finish()).result).toBe("changed");
    expect(["a", "b", "c"].map((id) => site.git(["rev-list", "--count", `main..updatecli_main_${id}`]))).toEqual([
      "1",
      "1",
      "1",
    ]);
  });

  it("publishes nothing once the pipeline is removed", async () => {
    const { platform, call, branches, open } = await beforePublishing();
    const run = await open();
    await call("DELETE", "/v1/pipelines/p");
    await expect(publishRun(platform, run)).rejects.toThrow("has been removed");
    expect(branches()).toEqual(["main"]);
  });
});

describe("a home repository", () => {
  const files = {
    "updatecli.d/a.yaml": manifest({
      sources: { script: shell("sh scripts/version.sh {{ .suffix }}") },
      targets: { edit },
    }),
    "scripts/version.sh": 'echo "v3$1"\n',
    "values.yaml": "suffix: -rc\n",
  };
  const home = { repository: "acme/site", values: ["values.yaml"], mode: "apply" };

  it("is read anew at each run, stands in for the folder, and is not written to", async () => {
    const { site, branches, push, run, get } = await setUp(files, { defaultBranch: "trunk", private: true });
    expect((await push("p", undefined, { ...home, secrets })).warnings[0].message).toContain("not published");
    const head = site.resolve("trunk");
    expect((await run("p")).steps.edit.changes[0].diff).toContain("+tool: v3-rc");
    expect([branches(), site.resolve("trunk")]).toEqual([["trunk"], head]);

    site.commit({ "updatecli.d/b.yaml": manifest({ sources: { release } }), "values.yaml": "suffix: -new\n" });
    const { steps } = await run("p");
    expect([steps.script.value, steps.release.value]).toEqual(["v3-new", "v2.0.0"]);
    expect((await get("/v1/pipelines/p")).watches).toEqual(["acme/tool"]);

    site.commit({ "values.yaml": null });
    expect(await run("p")).toMatchObject({
      result: "failed",
      error: expect.stringContaining("values.yaml is not in the home repository"),
    });
  });

  it("needs no token when public, and is what `scmid: local` means", async () => {
    const { branches, push, run } = await setUp(files);
    await push("public", undefined, home);
    expect((await run("public")).steps.script.value).toBe("v3-rc");
    await push("local", manifest({ sources: { release }, targets: { edit: { ...edit, scmid: "local" } } }), {
      ...home,
      secrets,
    });
    expect([(await run("local")).result, branches()]).toEqual(["changed", ["main", "updatecli_main_test"]]);
  });

  it("is checked when pushed, and never with the service's own token", async () => {
    const { call } = await setUp({ "updatecli.yaml": "sources: [" }, { private: true });
    for (const [rest, detail] of [
      [{}, "needs the secret GITHUB_TOKEN"],
      [{ secrets }, "updatecli.yaml:1"],
      [{ secrets, branch: "nope" }, "nope"],
      [{ secrets, manifests: ["missing.yaml"] }, "missing.yaml"],
      [{ secrets, values: ["../values.yaml"] }, "../values.yaml"],
    ]) {
      const { status, body } = await call("PUT", "/v1/pipelines/p", { repository: "acme/site", ...rest });
      expect([status, body.detail]).toEqual([400, expect.stringContaining(detail)]);
    }
  });
});

it("git steps reach none of the host's repositories or folders", async () => {
  const [host, directory] = [tempFolder({ "a.txt": "on-the-host" }), tempFolder()];
  const { github, site, push, run } = await setUp();
  const local = github.addRepository("acme/local", { private: true, files: { "a.txt": "on-the-host" } });
  addTags(local, ["on-the-host"]);
  site.commit({ "link.sh": `ln -s ${host} files; ln -s ${local.directory} repository; echo ${local.directory}` });
  // A push refuses these when they are written out, so they come from a source.
  const urls = ["{{ source `link` }}", "{{ source `scheme` }}{{ source `link` }}"];
  const scms = {
    ...Object.fromEntries(urls.map((url, at) => [`git${at}`, { kind: "git", spec: { url } }])),
    placed: { kind: "github", spec: { owner: "acme", repository: "site", directory } },
  };
  const refused = [
    ...urls.map((_, at) => ({ kind: "file", scmid: `git${at}`, spec: { file: "a.txt" } })),
    ...urls.flatMap((url) => [true, false].map((lsremote) => ({ kind: "gittag", spec: { url, lsremote } }))),
    ...[local.directory, "repository"].flatMap((path) =>
      ["gittag", "gitbranch"].map((kind) => ({ kind, spec: { path } })),
    ),
    { kind: "file", spec: { file: "files/a.txt" } },
  ];
  const sources = {
    link: shell("sh link.sh"),
    scheme: shell("echo file://"),
    placed: { ...shell("pwd"), scmid: "placed" },
    ...Object.fromEntries(refused.map((step, at) => [`s${at}`, { ...step, dependson: ["link"] }])),
  };
  await push("p", manifest({ scms, sources }), { repository: "acme/site" });
  const { link, scheme: _, placed, ...others } = (await run("p")).steps;
  expect([link.result, placed.result, placed.value.startsWith(directory)]).toEqual(["success", "success", false]);
  expect(Object.values(others).map(({ result, value }) => [result, value])).toEqual(
    refused.map(() => ["failed", null]),
  );
  expect(JSON.stringify(others)).not.toContain("on-the-host");
});

it("under the built service, a release's webhook refreshes the answer and ends in a pull request", async () => {
  const { github, site } = await setUp({ "updatecli.yaml": bump("one"), "tools.yaml": "tool: v2.0.0\n" });
  const settings = { BUMPLINE_API_KEY: "a-key", BUMPLINE_WEBHOOK_SECRET: "a-secret" };
  const service = await startBuiltService({ ...github.env, ...settings });
  onTestFinished(() => service.stop());
  const env = { ...settings, ...secrets, BUMPLINE_URL: service.url };
  const flags = ["--repository", "acme/site", "--mode", "apply", "--secret", "GITHUB_TOKEN"];
  expect((await bumpline(["pipeline", "push", "p", ...flags], { env })).stdout).toContain("watches: acme/tool");
  expect(await bumpline(["pipeline", "run", "p", "--exit-code"], { env })).toMatchObject({ code: 0 });
  const latest = async () => (await fetch(`${service.url}/v1/latest/acme/tool?format=text`)).text();
  expect(await latest()).toBe("v2.0.0");

  addReleases(github.find("acme/tool"), ["v2.1.0"]);
  const body = JSON.stringify({ action: "published", repository: { full_name: "Acme/Tool" } });
  const signature = `sha256=${createHmac("sha256", "a-secret").update(body).digest("hex")}`;
  const headers = { "x-github-event": "release", "x-hub-signature-256": signature };
  const { runs } = await (await fetch(`${service.url}/v1/webhooks/github`, { method: "POST", headers, body })).json();
  expect(await latest()).toBe("v2.1.0");
  const report = async () => (await bumpline(["pipeline", "history", "p", runs[0]], { env })).stdout;
  await expect.poll(report, { timeout: 40_000 }).toMatch(/pull request created: .*\/pull\/1\n.*1 changed/s);
  expect(site.git(["show", "updatecli_main_one:tools.yaml"])).toBe("tool: v2.1.0");
});
