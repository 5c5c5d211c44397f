import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runInFolder } from "../../../functions/library/folder/run.ts";
import { tempFolder, writeFiles } from "../../support/folders.ts";
import { cleanEnv } from "../../support/processes.ts";
import { BRANCH, PINS, pin, setUp } from "./support.ts";

const git = (cwd, ...args) =>
  execFileSync("git", args, { cwd, env: cleanEnv(), encoding: "utf8", stdio: "pipe" }).trim();
const BUMPED = PINS.replace("tool: v1", "tool: v2");

async function inClone(origin) {
  const world = await setUp();
  const folder = tempFolder();
  git(folder, "clone", "--quiet", world.site.directory, ".");
  if (origin) git(folder, "remote", "set-url", "origin", origin(world));
  const apply = async (document = {}, options = {}) => {
    const manifest = {
      name: "Local",
      pipelineid: "bump",
      targets: { a: pin("tool", "v2.0.0", { scmid: "local" }) },
      ...document,
    };
    writeFiles(folder, { "updatecli.yaml": JSON.stringify(manifest) });
    return (await runInFolder({ folder, env: cleanEnv(world.env), mode: "apply", ...options })).pipelines[0];
  };
  return { ...world, folder, apply, read: () => readFileSync(join(folder, "pins.yaml"), "utf8") };
}

describe("scmid: local", () => {
  it("commits to origin, and moves the checkout forward", async () => {
    const { site, folder, apply, show, read } = await inClone();
    await apply();
    expect([show("pins.yaml", "main"), read(), git(folder, "rev-parse", "HEAD")]).toEqual([
      BUMPED,
      BUMPED,
      site.resolve("main"),
    ]);
  });

  it("keeps the commit, or only the edit, in the checkout when it may not push or commit", async () => {
    const { folder, apply, show, read } = await inClone();
    await apply({}, { commit: false });
    expect([read(), git(folder, "log", "--format=%s")]).toEqual([BUMPED, "Start"]);
    git(folder, "checkout", "pins.yaml");
    await apply({}, { push: false });
    expect([read(), git(folder, "log", "-1", "--format=%s"), show("pins.yaml", "main")]).toEqual([
      BUMPED,
      "chore: Bump tool to v2.0.0",
      PINS,
    ]);
  });

  it("never overwrites work in the checkout", async () => {
    const { folder, apply, read } = await inClone();
    writeFiles(folder, { "pins.yaml": "unsaved work\n" });
    expect([(await apply()).publications[0].notes, read()]).toEqual([
      [expect.stringContaining("is left alone")],
      "unsaved work\n",
    ]);
  });

  it("neither stashes edits nor overwrites ignored files, whatever git's settings", async () => {
    const { folder, apply, read } = await inClone();
    git(folder, "config", "merge.autoStash", "true");
    writeFiles(folder, { "pins.yaml": "tool: mine\n", ".git/info/exclude": "notes\n", notes: "mine" });
    await apply();
    expect(read()).toBe("tool: mine\n");

    git(folder, "checkout", "pins.yaml");
    const spec = { file: "notes", content: "theirs", forcecreate: true };
    const { result } = await apply({ targets: { a: pin("", "", { kind: "file", scmid: "local", spec }) } });
    expect([result, readFileSync(join(folder, "notes"), "utf8")]).toEqual(["changed", "mine"]);
  });

  it("opens a pull request when origin is on GitHub", async () => {
    const { apply, states, read, folder, site } = await inClone(({ github }) => `${github.url}/acme/site.git`);
    await apply({ actions: { pull: { kind: "github/pullrequest", scmid: "local" } } });
    expect([states(), read(), git(folder, "rev-parse", BRANCH)]).toEqual([["open"], PINS, site.resolve(BRANCH)]);
  });
});

it("fills a new directory with commits that are not pushed", async () => {
  const { run, manifest } = await setUp();
  const { folder, writes } = await run(manifest({ scm: { directory: "out/site" } }), { push: false });
  const checkout = join(folder, "out/site");
  expect([git(checkout, "status", "--short", "--branch"), git(checkout, "log", "--format=%s"), writes]).toEqual([
    `## ${BRANCH}`,
    "chore: Bump tool to v2.0.0\nStart",
    [],
  ]);
});

describe("gittag, gitbranch and gitcommit", () => {
  async function withRefs(kind) {
    const world = await setUp({ kind });
    const { site } = world;
    const [old, recent] = ["2020-01-01", "2021-01-01"].map((date, at) =>
      site.commit({ at: `${at}` }, { branch: `release-${2 - at}`, from: "main", date }),
    );
    const env = { GIT_COMMITTER_NAME: "a", GIT_COMMITTER_EMAIL: "a@example.com" };
    site.git(["tag", "-a", "-m", "Two", "v2.0.0", old], { env });
    site.git(["tag", "v1.9.0", recent]);
    return { ...world, old, recent, url: `${world.github.url}/acme/site.git` };
  }

  it.each(["url", "path", "scmid"])("read the repository given by %s", async (way) => {
    const { site, run, manifest, old, recent, url } = await withRefs("github");
    const step = (kind, spec = {}) => ({
      kind,
      spec: { ...{ url: { url }, path: { path: site.directory } }[way], ...spec },
      ...(way === "scmid" && { scmid: "site" }),
    });
    const check = (kind, spec) => ({ ...step(kind, spec), disablesourceinput: true });
    const semver = { kind: "semver" };
    const sources = {
      newest: step("gittag"),
      highest: step("gittag", { versionfilter: semver }),
      hash: step("gittag", { versionfilter: semver, key: "hash" }),
      branch: step("gitbranch", { versionfilter: { kind: "regex", pattern: "^release-" } }),
      commit: step("gitcommit", { branch: "release-1" }),
      head: step("gitcommit"),
    };
    const conditions = {
      yesTag: check("gittag", { tag: "v1.9.0" }),
      noTag: check("gittag", { tag: "v1.9" }),
      yesBranch: check("gitbranch", { branch: "release-2" }),
      noBranch: check("gitbranch", { branch: "release" }),
      yesCommit: check("gitcommit", { hash: old }),
      noCommit: check("gitcommit", { hash: "1".repeat(40) }),
    };
    const { steps } = await run(manifest({ sources, conditions, targets: {}, action: null }));
    expect(Object.keys(sources).map((id) => steps[id].error ?? steps[id].value)).toEqual([
      "v1.9.0",
      "v2.0.0",
      old,
      "release-1",
      recent,
      site.resolve("main"),
    ]);
    for (const id of Object.keys(conditions))
      expect(steps[id].result, id).toBe(id.startsWith("yes") ? "success" : "skipped");
  });

  it("hold back what is too new", async () => {
    const { site, run, manifest, url } = await withRefs("github");
    site.git(["tag", "v3.0.0", "main"]);
    const aged = (minimum) => ({ kind: "gittag", spec: { url, versionfilter: { kind: "semver" }, age: { minimum } } });
    const { steps } = await run(manifest({ sources: { a: aged("7d"), b: aged("90y") }, targets: {}, action: null }));
    expect([steps.a.value, steps.b.message]).toEqual(["v2.0.0", expect.stringContaining("v3.0.0 is held back")]);
  });

  it("go by name with lsremote, and give an annotated tag's own hash", async () => {
    const { site, run, manifest, url } = await withRefs("github");
    const sources = {
      name: { kind: "gittag", spec: { url, lsremote: true } },
      hash: { kind: "gittag", spec: { url, lsremote: true, key: "hash" } },
    };
    const { steps } = await run(manifest({ sources, targets: {}, action: null }));
    expect([steps.name.value, steps.hash.value]).toEqual(["v2.0.0", site.resolve("v2.0.0")]);
  });

  it.each(["github", "git"])(
    "create a tag on the run's commit and a branch on the base, once, in a %s scm",
    async (kind) => {
      const { site, run, manifest } = await withRefs(kind);
      const ref = (kind, spec) => ({ kind, spec, scmid: "site", disablesourceinput: true });
      const targets = {
        a: pin("tool", "v3"),
        tag: ref("gittag", { versionfilter: { pattern: "v3.0.0" }, message: "Three" }),
        branch: ref("gitbranch", { branch: "release/3" }),
      };
      for (const options of [{ mode: "diff" }, { push: false }])
        expect((await run(manifest({ targets }), options)).writes).toEqual([]);
      await run(manifest({ targets }));
      expect(site.git(["tag", "--format=%(*objectname) %(subject)", "--list", "v3.0.0"])).toBe(
        `${site.resolve(BRANCH)} Three`,
      );
      expect(site.resolve("release/3")).toBe(site.resolve("main"));
      expect((await run(manifest({ targets }))).writes).toEqual([]);
    },
  );

  it("start a ref where sourcebranch says, and report it as published", async () => {
    const { site, run, manifest } = await setUp();
    const stable = site.commit({ "stable.txt": "" }, { branch: "stable", from: "main" });
    const tag = (pattern, sourcebranch) =>
      pin("", "", { kind: "gittag", spec: { versionfilter: { pattern }, sourcebranch } });
    await run(manifest({ targets: { a: pin("tool", "v3"), b: tag("v1", "stable"), c: tag("v2", "main") } }));
    expect([site.resolve("v1^{}"), site.resolve("v2^{}")]).toEqual([stable, site.resolve("main")]);
    expect((await run(manifest({ targets: { d: tag("v3", "main") } }))).publication.result).toBe("published");
  });

  it("create refs by url and by path, and refuse a name that git would not take", async () => {
    const { site, folder, apply } = await inClone();
    const ref = (kind, spec) => ({ kind, spec: { sourcebranch: "main", ...spec }, disablesourceinput: true });
    await apply({
      targets: {
        a: ref("gitbranch", { url: site.directory, branch: "next" }),
        b: ref("gittag", { path: ".", sourcebranch: undefined, versionfilter: { pattern: "v1" } }),
      },
    });
    expect([site.resolve("next"), site.resolve("v1^{}"), git(folder, "tag")]).toEqual([
      site.resolve("main"),
      site.resolve("main"),
      "v1",
    ]);
    const { steps } = await apply({ targets: { a: ref("gitbranch", { path: ".", branch: "--force" }) } });
    expect(steps[0].error).toContain('git allows no branch named "--force"');
  });
});
