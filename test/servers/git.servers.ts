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

/** Adds a commit to `main`. `change` is in the language of `git fast-import`. */
function commit({ name }, change) {
  const input = `commit refs/heads/main\ncommitter a <a@example.com> 0 +0000\ndata 0\nfrom main^0\n${change}\n`;
  prepare("git", ["fast-import", "--quiet"], { cwd: join(web.repositories, name), input });
}

const target = (kind, spec) => ({ name: "Bump", kind, scmid: "site", disablesourceinput: true, spec });
const edit = target("yaml", { file: "pins.yaml", key: "$.tool", value: "v2.0.0" });
const scms = (spec) => ({ site: { kind: "git", spec: { branch: "main", ...spec } } });

/** The same repository, where nginx asks for no login. */
const open = (url) => url.replace("/git/", "/git-public/");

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
        ref: { kind: "gitref", spec: { url: open(place.url), ref: "v1.0.0", versionfilter: { kind: "semver" } } },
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
      ...{ tag: "v1.1.0", branch: "main", commit: start, ref: "v1.1.0", file: "v1.0.0", known: "success" },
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

  it("a submodule is read at its pinned commit, which no ref names, with the repository's login", async () => {
    const inner = newRepository();
    const outer = newRepository({ ".gitmodules": `[submodule "lib"]\npath = lib\nurl = ../${inner.name}\n` });
    commit(inner, "M 644 inline v.yaml\ndata 5\nv: 7\n");
    commit(outer, `M 160000 ${inner.git("rev-parse", "main")} lib`);
    commit(inner, "D v.yaml");
    const sources = {
      file: { kind: "yaml", scmid: "site", spec: { file: "lib/v.yaml", key: "$.v" } },
      script: { kind: "shell", scmid: "site", spec: { command: "cat lib/v.yaml" } },
    };
    const { values } = await run({ scms: scms({ url: `${base}/${outer.name}`, ...login }), sources }, { env });
    expect(values).toEqual({ file: "7", script: "v: 7" });
  });

  it("latest gives a repository's newest tag", async () => {
    const url = open(`${base}/${newRepository({}, { objectFormat: "sha256" }).name}`);
    const { stdout, stderr } = await bumpline(["latest", url], { cwd: tempFolder(), env: { ...NO_DNS, ...env } });
    expect([stdout, stderr]).toEqual(["v1.1.0\n", ""]);
  });
});

describe("credentials", () => {
  const apply = (url, login, files) =>
    run({ scms: scms({ url, ...login }), targets: { edit } }, { mode: "apply", env: trust, files });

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

  it("come from the user's helper when the URL has only a name", async () => {
    const url = `https://${LOGIN.username}@127.0.0.1:${web.port}/git/${newRepository().name}`;
    const files = { ".gitconfig": `[credential]\nhelper = "!echo password=${LOGIN.password} #"\n` };
    expect((await apply(url)).values.edit).toContain("check that the credentials are right");
    expect((await apply(url, {}, files)).values.edit).toBe("changed");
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

it.each([
  ["a line", "echo 'Every commit needs a ticket number'"],
  ["a frame", "seq 20 | sed 's/.*/========================================/'; echo 'Denied: it needs a ticket number'"],
  ["the end of a log", "seq -f 'Checking file %g' 300; echo 'Every commit needs a ticket number'"],
  ["the start of a manual", "echo 'Every commit needs a ticket number'; seq -f 'See rule %g' 300"],
])("a hook's refusal is given in its own words, from %s", async (_form, script) => {
  const { name } = newRepository();
  writeFileSync(join(web.repositories, name, "hooks/pre-receive"), `#!/bin/sh\n${script}\nexit 1\n`, { mode: 0o755 });
  const manifest = { scms: scms({ url: `${web.url}/git/${name}`, ...LOGIN }), targets: { edit } };
  const { pipeline } = await run(manifest, { mode: "apply", env: trust });
  expect(pipeline.error).toMatch(/refuses to change main: .*needs a ticket number.*hook declined\)$/);
});

it("a script's files are stored as .gitattributes say, and a path in Git LFS is refused", async () => {
  const { name, git } = newRepository({
    ".gitattributes": "*.bat text eol=crlf\n*.json filter=lfs\n",
    "run.bat": "set V=1\r\nexit\r\n",
    "big.json": `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 12\n`,
  });
  const apply = (targets) =>
    run({ scms: scms({ url: `${web.url}/git/${name}`, ...LOGIN }), targets }, { mode: "apply", env: trust });
  await apply({ script: target("shell", { command: "sed -i s/1/2/ run.bat; echo done" }) });
  expect(git("show", "main:run.bat")).toBe("set V=2\nexit");
  for (const inLfs of [
    target("json", { file: "big.json", key: "version", value: "2" }),
    target("shell", { command: "echo {} > new.json; echo done" }),
  ]) {
    expect((await apply({ inLfs })).values.inLfs).toContain("is kept in Git LFS");
  }
});

it.each([
  ["github", "directly", "127.0.0.1", {}],
  ["github", "through the proxy", "github.corp.test", proxy.env],
  ["githubsearch", "directly", "127.0.0.1", {}],
  ["githubsearch", "through the proxy", "github.corp.test", proxy.env],
])("a %s scm behind nginx gets its pull request %s", async (kind, _way, host, proxyEnv) => {
  const repository = `site${count++}x`;
  const site = github.addRepository(`acme/${repository}`, { private: true, files: { "pins.yaml": "tool: v1.0.0\n" } });
  addReleases(site, ["v2.0.0"]);
  const spec = { url: `https://${host}:${web.port}`, owner: "acme", repository, token: github.addToken("token-1234") };
  const searched = { url: spec.url, token: spec.token, search: `org:acme ${repository}` };
  const manifest = {
    scms: { site: { kind, spec: { ...(kind === "github" ? spec : searched), branch: "main" } } },
    sources: { release: { kind: "githubrelease", spec } },
    targets: { edit, script: target("shell", { command: "date > stamp; echo done" }) },
    actions: { pull: { kind: "github/pullrequest", scmid: "site" } },
  };
  const { values, pipeline } = await run(manifest, { mode: "apply", env: { ...trust, ...proxyEnv } });
  expect([values, pipeline.error]).toEqual([{ release: "v2.0.0", edit: "changed", script: "changed" }, null]);
  expect(site.pulls).toHaveLength(1);
});
