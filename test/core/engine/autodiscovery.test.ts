/** Autodiscovery from a manifest to changed files and pull requests. */
import { createHash } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { manifestYaml } from "../../../core/discovery/show.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { helmIndex, startHelmRepository } from "../../stand-ins/helm.ts";
import { startRegistry } from "../../stand-ins/oci.ts";
import { runManifests } from "../../support/manifests.ts";
import { startService, useTables } from "../hosted/service.ts";
import { load } from "../manifest/support.ts";

const newTable = useTables();
const manifest = (crawlers, keys = {}, rest = {}) =>
  JSON.stringify({ name: "Dependencies", pipelineid: "deps", autodiscovery: { crawlers, ...keys }, ...rest }, null, 1);
const results = ({ pipelines }) => pipelines.map(({ result }) => result);

let [registry, app, digest] = [];
beforeAll(async () => {
  registry = await startRegistry();
  app = `${registry.host}/app`;
  for (const tag of ["1.0", "1.1", "2.0-rc1", "1.0-slim"]) registry.push("app", tag);
  digest = registry.push("app", "1.10").digest;
});
afterAll(() => registry.close());

async function gitHub() {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  return { github, env: { ...github.env, GITHUB_TOKEN: github.addToken("a-test-token") } };
}

describe("in a folder", () => {
  it("changes only the versions, whatever the encoding, and asks once for each image", async () => {
    const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
    const text = (tag) => `# ü\r\nFROM ${app}:${tag} AS one\r\nFROM ${app}:${tag}\r\n`;
    registry.requests.length = 0;
    const files = { Dockerfile: utf16(text("1.0")) };
    const { report, read } = await runManifests(manifest({ dockerfile: null }), { files });
    expect(read("Dockerfile")).toBe(utf16(text(`1.10@${digest}`)).toString());
    expect(report.pipelines.map(({ id, result }) => `${id} ${result}`)).toEqual(["deps changed", "deps changed"]);
    expect(registry.requests.filter(({ path }) => path.endsWith("/tags/list"))).toHaveLength(1);
  });

  it("never downgrades, and a refusal or a broken file costs only itself", async () => {
    const files = {
      Dockerfile: `FROM ${app}:9.0\nFROM ${registry.host}/gone:1.0\nFROM ${app}:1.0\nFROM ${app}:$V\n`,
      "compose.yaml": "services: [\n",
    };
    const crawlers = { dockerfile: { digest: false }, dockercompose: {} };
    const { report, read } = await runManifests(manifest(crawlers), { files });
    expect(read("Dockerfile")).toBe(files.Dockerfile.replace("app:1.0", "app:1.10"));
    expect(results(report)).toEqual(["success", "success", "failed", "changed"]);
    expect(report.pipelines[0].steps.map(({ id, message }) => `${id}: ${message}`)).toEqual([
      expect.stringMatching(/^compose.yaml: skipped: line \d is not valid YAML/),
      `${app} in Dockerfile:4: its version comes from a variable or a template`,
    ]);
  });

  it("moves a shared variable or anchor only to a version that all its images have, and pins no digest in it", async () => {
    const tool = `${registry.host}/tool`;
    for (const tag of ["1.0", "v1.10-slim"]) registry.push("tool", tag);
    const files = (version) => ({
      "ready/Dockerfile": `ARG V=${version}\nFROM ${app}:$V\nFROM ${tool}:v$V-slim\n`,
      "other-flavour/Dockerfile": `ARG V=1.0\nFROM ${app}:$V\nFROM ${app}:$V-slim\n`,
      "values.yaml": `a: { repository: ${app}, tag: &v "1.0" }\nb: { repository: ${tool}, tag: *v }\n`,
      "values-one.yaml": `version: &v "${version}"\nimage: { repository: ${app}, tag: *v }\n`,
    });
    const { read } = await runManifests(manifest({ dockerfile: {}, helm: {} }), { files: files("1.0") });
    for (const [path, text] of Object.entries(files("1.10"))) expect(read(path)).toBe(text);
  });

  it("finds a version again after an earlier target has moved its line", async () => {
    const targets = {
      top: { kind: "file", spec: { file: "Dockerfile", matchpattern: "# top", replacepattern: "# one\n# two" } },
    };
    const files = { Dockerfile: `# top\nFROM ${app}:1.0\n` };
    const { read } = await runManifests(manifest({ dockerfile: { digest: false } }, {}, { targets }), { files });
    expect(read("Dockerfile")).toBe(`# one\n# two\nFROM ${app}:1.10\n`);
  });

  it("raises a chart's version with its dependency, and logs in with auths", async () => {
    const index = helmIndex({ db: { "1.0.0": "2024-01-01T00:00:00Z", "1.1.0": "2024-02-01T00:00:00Z" } });
    const charts = await startHelmRepository(index, { login: "me:a-password" });
    onTestFinished(() => charts.close());
    const chart = (own, db) =>
      `version: ${own}\ndependencies:\n  - { name: db, repository: "${charts.url}", version: ${db} }\n`;
    const auths = { [new URL(charts.url).host]: { username: "me", password: "a-password" } };
    const files = { "web/Chart.yaml": chart("0.1.0", "1.0.0") };
    const { read } = await runManifests(manifest({ helm: { auths, versionIncrement: "patch" } }), { files });
    expect(read("web/Chart.yaml")).toBe(chart("0.1.1", "1.1.0"));
  });

  it("follows actions' tags and branches, and leaves what GitHub marks as a prerelease", async () => {
    const { github, env } = await gitHub();
    const tool = github.addRepository("acme/tool", { files: { a: "a" }, private: true });
    addTags(tool, ["v1", "v2", { name: "v2.1.0", annotated: true }]);
    addReleases(tool, ["v1.0.0", "v2.1.0", { name: "v3.0.0", prerelease: true }]);
    const [tagged, head] = [tool.resolve("main"), tool.commit({ b: "b" }, { branch: "stable", from: "main" })];
    const workflow = (...refs) =>
      `jobs:\n  a:\n    steps:\n${refs.map((ref) => `      - uses: acme/tool@${ref}\n`).join("")}`;
    const file = ".github/workflows/ci.yml";
    const files = { [file]: workflow("v1", `${head} # v1.0.0`, `${tagged} # stable`, "v9") };
    const { read, report } = await runManifests(manifest({ "github/action": { digest: false } }), { files, env });
    expect(read(file)).toBe(workflow("v2", `${tagged} # v2.1.0`, `${head} # stable`, "v9"));
    expect(report.pipelines[3].steps[0].message).toMatch(/acme\/tool.git has no tag or branch v9/);
  });

  it("sends the GitHub token to no host that a crawled file names", async () => {
    const [{ env }, { github: other }] = [await gitHub(), await gitHub()];
    addTags(other.addRepository("acme/tool"), ["v1", "v2"]);
    const files = { "action.yml": `runs:\n  steps:\n    - uses: ${other.url}/acme/tool@v1\n` };
    const { read } = await runManifests(manifest({ "github/action": { digest: false } }), { files, env });
    expect(read("action.yml")).toContain("tool@v2");
    expect(other.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  });

  it("writes generated pipelines as manifests that do the same", async () => {
    const files = { "pod.yaml": `spec: { containers: [{ args: ["{{ x }}"], image: "${app}:1.0" }] }\n` };
    let generated;
    const watch = ({ pipelines }) => ({ onStart: () => (generated = pipelines.map(manifestYaml)) });
    const first = await runManifests(manifest({ kubernetes: {} }), { files, watch });
    const second = await runManifests(generated.join("---\n"), { files });
    expect(second.read("pod.yaml")).toBe(first.read("pod.yaml"));
    expect(second.read("pod.yaml")).toContain(digest);
  });
});

describe("in a repository", () => {
  const publishing = (spec = {}) => ({
    scms: { site: { kind: "github", spec: { owner: "acme", repository: "site", ...spec } } },
    actions: { pull: { kind: "github/pullrequest", scmid: "site" } },
  });
  const crawlers = { dockerfile: { digest: false }, dockercompose: { digest: false } };
  const keys = { scmid: "site", actionid: "pull" };
  const site = (github, image = app) =>
    github.addRepository("acme/site", {
      files: { "a/Dockerfile": `FROM ${image}:1.0\n`, "compose.yaml": `services:\n  a:\n    image: ${image}:1.0\n` },
    });

  it("opens one pull request for all, hosted and with no clone, and leaves it alone the next time", async () => {
    const { github, env } = await gitHub();
    const repository = site(github);
    const service = await startService(newTable(), { env: { ...github.env, BUMPLINE_ALLOWED_HOSTS: registry.url } });
    await service.push("p", manifest(crawlers, keys, publishing()), {
      mode: "apply",
      secrets: { GITHUB_TOKEN: env.GITHUB_TOKEN },
    });
    expect(results(await service.run("p"))).toEqual(["changed", "changed"]);
    expect(repository.pulls).toMatchObject([{ head: "updatecli_main_deps", title: "Dependencies" }]);
    expect(repository.git(["show", "updatecli_main_deps:a/Dockerfile"])).toBe(`FROM ${app}:1.10`);
    const head = repository.resolve("updatecli_main_deps");
    await service.run("p");
    expect(repository.resolve("updatecli_main_deps")).toBe(head);
    expect(github.requests.filter(({ path }) => path.includes("git-upload-pack"))).toEqual([]);
  });

  it("searches a hosted pipeline's home repository when there is no scmid, and says that it will not publish", async () => {
    const { github } = await gitHub();
    site(github);
    const service = await startService(newTable(), { env: { ...github.env, BUMPLINE_ALLOWED_HOSTS: registry.url } });
    const { warnings } = await service.push("p", manifest(crawlers), { repository: "acme/site" });
    expect(warnings).toMatchObject([{ message: expect.stringContaining("autodiscovery has no scmid") }]);
    expect(results(await service.run("p"))).toEqual(["changed", "changed"]);
  });

  it.each([true, false])(
    "gives each dependency Updatecli's branch, and updates it later (force: %s)",
    async (force) => {
      const { github, env } = await gitHub();
      const image = `${registry.host}/force-${force}`;
      const repository = site(github, image);
      const text = manifest(crawlers, { ...keys, groupby: "individual" }, publishing({ force }));
      const id = createHash("sha256").update(`deps/deps(dockerfile): bump "${image}" tag`).digest("hex");
      for (const tag of ["1.1", "1.2"]) {
        registry.push(`force-${force}`, tag);
        expect(results((await runManifests(text, { env, pipelineIds: [id] })).report)).toEqual(["changed"]);
        expect(repository.git(["show", `updatecli_main_${id}:a/Dockerfile`])).toBe(`FROM ${image}:${tag}`);
        expect(repository.pulls).toMatchObject([{ title: `deps(dockerfile): update ${image} to ${tag}` }]);
      }
    },
  );

  it.each([
    [100, 1],
    [2, 3],
  ])("lists folders in few requests, and one by one when GitHub cuts a list at %i", async (treeCap, requests) => {
    const { github, env } = await gitHub();
    site(Object.assign(github, { treeCap }));
    const { report } = await runManifests(manifest(crawlers, keys, publishing()), { env, mode: "diff" });
    expect(results(report)).toEqual(["changed", "changed"]);
    expect(github.requests.filter(({ path }) => path.includes("/git/trees/"))).toHaveLength(requests);
  });

  it("fails the one manifest whose repository cannot be read", async () => {
    const { env } = await gitHub();
    const { report } = await runManifests(
      { "a.yaml": manifest(crawlers, keys, publishing()), "b.yaml": manifest(crawlers) },
      { env },
    );
    expect(report.pipelines.map(({ error }) => error)).toEqual([
      null,
      expect.stringMatching(/^autodiscovery: .*acme\/site/),
    ]);
  });
});

it.each([
  ["crawlers: { dokerfile: }", "warnings", 'unknown crawler "dokerfile" is ignored; did you mean "dockerfile"?'],
  ["crawlers: { helm: { rootdr: a } }", "warnings", 'unknown key "rootdr" is ignored; did you mean "rootdir"?'],
  ["crawlers: { helm: { only: [{}] } }", "errors", "helm.only[0]: needs one of path, dependencies, containers"],
  ["crawlers: { ko: { ignore: [{ path: '[' }] } }", "errors", "ko.ignore[0].path: is not a file pattern"],
  ["crawlers: { ko: { versionfilter: { pattern: minr } } }", "errors", "ko.versionfilter.pattern:"],
  ["crawlers: { ko: }, scmid: none", "errors", 'there is no scm "none"'],
  ["crawlers: { ko: }, groupby: each", "errors", "must be one of all, individual"],
])("validate reports %s", async (written, severity, message) => {
  expect((await load(`autodiscovery: { ${written} }`))[severity]).toEqual([expect.stringContaining(message)]);
});

it("reads a rule's name without a version as any version", async () => {
  const { pipeline } = await load("autodiscovery: { crawlers: { helm: { ignore: [{ dependencies: { db: } }] } } }");
  expect(pipeline.autodiscovery.crawlers[0].settings).toEqual({ ignore: [{ dependencies: { db: "" } }] });
});
