/** The git kinds and both scms against real git servers: over https, through the proxy, and over ssh. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { startGitHub } from "../stand-ins/github/index.ts";
import { addReleases } from "../stand-ins/github/reads.ts";
import { tempFolder } from "../support/folders.ts";
import { bumpline } from "../support/processes.ts";
import { prepare } from "./start/daemon.ts";
import { createAuthority, forFile, LOGIN, startNginx, startProxy, startSshd } from "./start/index.ts";
import { createRepository, NO_DNS, run } from "./support.ts";

const authority = createAuthority();
const [github, sshd, proxy] = await Promise.all([startGitHub(), startSshd(), startProxy()].map(forFile));
const locations = () => `location ~ ^/(api|acme)/ { proxy_pass ${github.url}; }`;
const web = await forFile(startNginx({ authority, locations }));
const trust = { SSL_CERT_FILE: authority.file };

let count = 0;
/** A new repository, which nginx and sshd both serve. */
function newRepository(files = {}, options = {}) {
  const name = `r${count++}.git`;
  return { name, git: createRepository(web.repositories, name, { "pins.yaml": "tool: v1.0.0\n", ...files }, options) };
}

const target = (kind, spec) => ({ name: "Bump", kind, scmid: "site", disablesourceinput: true, spec });
const edit = target("yaml", { file: "pins.yaml", key: "$.tool", value: "v2.0.0" });
const scms = (spec) => ({ site: { kind: "git", spec: { branch: "main", ...spec } } });

const WAYS = [
  ["https", `${web.url}/git`, LOGIN, trust],
  ["https through the proxy", `https://git.corp.test:${web.port}/git`, LOGIN, { ...trust, ...proxy.env }],
  ["http through the proxy", `http://git.corp.test:${web.plainPort}/git`, LOGIN, proxy.env],
  ["ssh", sshd.url + web.repositories, {}, { ...sshd.env, ...proxy.env }],
];

describe.each(WAYS)("over %s", (_way, base, login, env) => {
  it.each(["sha1", "sha256"])("a repository of %s objects is read, edited, run in and tagged", async (objectFormat) => {
    const { name, git } = newRepository({}, { objectFormat });
    const place = { url: `${base}/${name}`, ...login };
    const start = git("rev-parse", "main");
    const manifest = {
      scms: scms({ ...place, workingbranch: true, force: true, directory: "checkout" }),
      sources: {
        tag: { kind: "gittag", spec: { ...place, versionfilter: { kind: "semver" } } },
        branch: { kind: "gitbranch", spec: { ...place, versionfilter: { kind: "regex", pattern: "^main" } } },
        commit: { kind: "gitcommit", spec: { ...place, branch: "main" } },
        file: { kind: "yaml", scmid: "site", spec: { file: "pins.yaml", key: "$.tool" } },
      },
      conditions: { known: { kind: "gitcommit", sourceid: "commit", spec: place } },
      targets: {
        edit,
        script: target("shell", {
          command: "git describe > described",
          changedif: { kind: "file/checksum", spec: { files: ["described"] } },
        }),
        release: {
          name: "Tag",
          kind: "gittag",
          scmid: "site",
          sourceid: "commit",
          transformers: [{ addprefix: "at-" }],
        },
      },
    };
    const first = await run(manifest, { mode: "apply", env });
    expect(first.values).toEqual({
      ...{ tag: "v1.1.0", branch: "main", commit: start, file: "v1.0.0", known: "success" },
      ...{ edit: "changed", script: "changed", release: "changed" },
    });
    expect([first.pipeline.error, first.code]).toEqual([null, 0]);
    const branch = "updatecli_main_test";
    expect([git("show", `${branch}:pins.yaml`), git("show", `${branch}:described`)]).toEqual([
      "tool: v2.0.0",
      expect.stringMatching(/^v1.1.0/),
    ]);
    const head = git("rev-parse", branch);
    expect(git("rev-parse", `at-${start}^{commit}`)).toBe(head);
    expect(prepare("git", ["rev-parse", "HEAD"], { cwd: join(first.cwd, "checkout") })).toBe(head);

    const again = await run({ scms: manifest.scms, targets: { edit } }, { mode: "apply", env });
    expect([again.values, again.pipeline.error]).toEqual([{ edit: "success" }, null]);
  });

  it("latest gives a repository's newest tag", async () => {
    const url = `${base.replace(/\/git$/, "/git-public")}/${newRepository({}, { objectFormat: "sha256" }).name}`;
    const { stdout, stderr } = await bumpline(["latest", url], { cwd: tempFolder(), env: { ...NO_DNS, ...env } });
    expect([stdout, stderr]).toEqual(["v1.1.0\n", ""]);
  });
});

describe("credentials", () => {
  const apply = (url, login) =>
    run({ scms: scms({ url, ...login }), targets: { edit } }, { mode: "apply", env: trust });

  // https://github.com/cli/cli/issues/14329
  it("reach a server that never asks for them", async () => {
    const { name, git } = newRepository();
    await apply(`${web.url}/git-unasked/${name}`, LOGIN);
    expect(git("show", "main:pins.yaml")).toBe("tool: v2.0.0");
  });

  it("follow a redirect from http to https on their host", async () => {
    const { name, git } = newRepository();
    const { values } = await apply(`http://127.0.0.1:${web.plainPort}/to-https/git/${name}`, LOGIN);
    expect([values.edit, git("show", "main:pins.yaml")]).toEqual(["changed", "tool: v2.0.0"]);
  });

  it("that are wrong are said to be, and not shown", async () => {
    const { values, stdout, stderr } = await apply(`${web.url}/git/${newRepository().name}`, {
      ...LOGIN,
      password: "not-hers",
    });
    expect(values.edit).toContain("check that the credentials are right");
    expect(stdout + stderr).not.toContain("not-hers");
  });
});

it("a source inside a submodule is read over https, with the repository's login", async () => {
  const inner = newRepository({ "v.yaml": "v: 7\n" });
  const outer = newRepository({ ".gitmodules": `[submodule "lib"]\npath = lib\nurl = ../${inner.name}\n` });
  const input = `commit refs/heads/main\ncommitter a <a@example.com> 0 +0000\ndata 0\nfrom main^0\nM 160000 ${inner.git("rev-parse", "main")} lib\n`;
  prepare("git", ["fast-import", "--quiet"], { cwd: join(web.repositories, outer.name), input });
  const sources = { v: { kind: "yaml", scmid: "site", spec: { file: "lib/v.yaml", key: "$.v" } } };
  const { values } = await run(
    { scms: scms({ url: `${web.url}/git/${outer.name}`, ...LOGIN }), sources },
    { env: trust },
  );
  expect(values).toEqual({ v: "7" });
});

it("a hook's refusal is given in its own words", async () => {
  const { name } = newRepository();
  const hook = "#!/bin/sh\necho 'Every commit needs a ticket number' >&2\nexit 1\n";
  writeFileSync(join(web.repositories, name, "hooks/pre-receive"), hook, { mode: 0o755 });
  const manifest = { scms: scms({ url: `${web.url}/git/${name}`, ...LOGIN }), targets: { edit } };
  const { pipeline } = await run(manifest, { mode: "apply", env: trust });
  expect(pipeline.error).toContain("Every commit needs a ticket number");
});

it.each([
  ["directly", "127.0.0.1", {}],
  ["through the proxy", "github.corp.test", proxy.env],
])("GitHub Enterprise behind nginx gets its pull request %s", async (_way, host, proxyEnv) => {
  const repository = `site${count++}`;
  const site = github.addRepository(`acme/${repository}`, { private: true, files: { "pins.yaml": "tool: v1.0.0\n" } });
  addReleases(site, ["v2.0.0"]);
  const spec = { url: `https://${host}:${web.port}`, owner: "acme", repository, token: github.addToken("token-1234") };
  const manifest = {
    scms: { site: { kind: "github", spec: { ...spec, branch: "main" } } },
    sources: { release: { kind: "githubrelease", spec } },
    targets: { edit, script: target("shell", { command: "date > stamp; echo done" }) },
    actions: { pull: { kind: "github/pullrequest", scmid: "site" } },
  };
  const { values, pipeline } = await run(manifest, { mode: "apply", env: { ...trust, ...proxyEnv } });
  expect([values, pipeline.error]).toEqual([{ release: "v2.0.0", edit: "changed", script: "changed" }, null]);
  expect(site.pulls).toHaveLength(1);
});
