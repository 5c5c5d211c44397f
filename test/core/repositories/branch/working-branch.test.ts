import { describe, expect, it } from "vitest";
import { BRANCH, PERSON, PINS, pin, setUp } from "../support.ts";

describe.each(["github", "git"])("the working branch of a %s scm", (kind) => {
  it("gets one commit per target, and is left alone by the next run", async () => {
    const { site, run, manifest, show, subjects } = await setUp({ kind });
    const both = manifest({ targets: { a: pin("tool", "v2.0.0"), b: pin("other", "v3.0.0") } });
    const first = await run(both);
    expect(first.publication).toMatchObject({ result: "published", branch: BRANCH, commit: site.resolve(BRANCH) });
    expect(show()).toBe("# pinned\ntool: v2.0.0\nother: v3.0.0\n");
    expect(subjects()).toEqual(["chore: Bump tool to v2.0.0", "chore: Bump other to v3.0.0"]);
    expect(site.git(["log", "-1", "--format=%an <%ae>", BRANCH])).toBe("updatecli-bot <updatecli-bot@updatecli.io>");
    expect(show("pins.yaml", "main")).toBe(PINS);

    const second = await run(both);
    expect([second.results, second.publication.result, second.writes]).toEqual([
      { a: "success", b: "success" },
      "unchanged",
      [],
    ]);
  });

  it("is not written by diff, --push=false, --commit=false or --existing-only", async () => {
    const { site, run } = await setUp({ kind });
    for (const options of [{ mode: "diff" }, { push: false }, { commit: false }]) {
      const { steps, writes } = await run(undefined, options);
      expect([steps.tool.changes[0].diff, writes]).toEqual([expect.stringContaining("+tool: v2.0.0"), []]);
    }
    expect((await run(undefined, { existingOnly: true })).results.tool).toBe("skipped");
    expect(site.resolve(BRANCH)).toBeUndefined();
  });

  it("catches up with a base that has moved, unless force is off", async () => {
    const { site, run, manifest, show, subjects } = await setUp({ kind });
    const { publication } = await run();
    const base = site.commit({ "pins.yaml": PINS.replace("other: v1", "other: v7") });
    const { writes, requests } = await run(manifest({ scm: { force: false } }));
    expect(writes).toEqual([]);
    if (kind === "github") expect(requests.length).toBeLessThanOrEqual(6);
    expect(site.resolve(BRANCH)).toBe(publication.commit);

    await run();
    expect([site.resolve(`${BRANCH}^`), subjects().length]).toEqual([base, 1]);
    expect(show()).toBe("# pinned\ntool: v2.0.0\nother: v7.0.0\n");
  });

  it("keeps a person's commits under force and squash, and says so", async () => {
    const { site, run, release, manifest, show } = await setUp({ kind });
    await run();
    const theirs = site.commit({ "fix.txt": "needed\n" }, { branch: BRANCH, author: PERSON });
    site.commit({ "news.txt": "" });
    release("v3.0.0");
    const { publication } = await run(manifest({ scm: { commitmessage: { squash: true } } }));
    expect(site.resolve(`${BRANCH}^`)).toBe(theirs);
    expect(show()).toContain("tool: v3.0.0");
    expect(publication.notes).toEqual([
      `${BRANCH} has commits by A Reviewer, which are kept, so it is not rebuilt on main`,
    ]);
  });

  it("squashes into one commit with the last target's message", async () => {
    const { site, run, manifest, show, subjects } = await setUp({ kind });
    const scm = { commitmessage: { squash: true, type: "deps" } };
    await run(manifest({ scm, targets: { a: pin("tool", "v2.0.0"), b: pin("other", "v2.0.0") } }));
    await run(manifest({ scm, targets: { a: pin("tool", "v3.0.0"), b: pin("other", "v2.0.0") } }));
    expect([subjects(), show()]).toEqual([["deps: Bump tool to v3.0.0"], "# pinned\ntool: v3.0.0\nother: v2.0.0\n"]);
    expect(site.git(["log", "-1", "--format=%(trailers:valueonly)", BRANCH])).toMatch(
      /"v1.0.0" -> "v3.0.0"\n.*"v1.0.0" -> "v2.0.0"/,
    );
  });

  it("is the base itself without workingbranch, which is never forced", async () => {
    const { github, site, run, manifest, show } = await setUp({ kind });
    github.intercept = ({ method, path, query }) => {
      if (method !== "PATCH" && query.get("service") !== "git-receive-pack" && !path.endsWith("receive-pack")) return;
      github.intercept = undefined;
      site.commit({ "pins.yaml": PINS.replace("other: v1", "other: v7") }, { message: "Meanwhile" });
    };
    await run(manifest({ scm: { workingbranch: false, force: true } }));
    expect(site.git(["log", "--format=%s", "main"])).toBe("chore: Bump tool to v2.0.0\nMeanwhile\nStart");
    expect([show("pins.yaml", "main"), site.pulls]).toEqual(["# pinned\ntool: v2.0.0\nother: v7.0.0\n", []]);
  });

  it("gets nothing of a manifest with a failed target, and all of its neighbour", async () => {
    const { run, manifest, show } = await setUp({ kind });
    const { report } = await run({
      "a.yaml": manifest({ targets: { a: pin("tool", "v2.0.0"), b: pin("missing", "v2.0.0") } }),
      "b.yaml": manifest({ targets: { c: pin("other", "v3.0.0") } }),
    });
    expect(report.pipelines.map(({ result }) => result)).toEqual(["failed", "changed"]);
    expect(show()).toBe("# pinned\ntool: v1.0.0\nother: v3.0.0\n");
  });

  it("keeps the commits of a manifest that is absent or fails while it is rebuilt", async () => {
    const { site, run, manifest, show, subjects } = await setUp({ kind });
    const a = { "a.yaml": manifest({ targets: { a: pin("tool", "v2.0.0") } }) };
    const b = (more) => ({ "b.yaml": manifest({ targets: { b: pin("other", "v3.0.0"), ...more } }) });
    await run({ ...a, ...b() });
    for (const manifests of [a, { ...a, ...b({ broken: pin("missing", "1") }) }]) {
      const base = site.commit({ "news.txt": `${Math.random()}` });
      await run(manifests);
      expect([site.resolve(`${BRANCH}~2`), subjects().length]).toEqual([base, 2]);
      expect(show()).toBe("# pinned\ntool: v2.0.0\nother: v3.0.0\n");
    }
  });

  it("loses no commit when runs race", async () => {
    const { site, run, manifest, show, subjects } = await setUp({ kind });
    const racers = [pin("tool", "v2.0.0"), pin("other", "v3.0.0"), pin("tool", "v2.0.0")];
    const runs = await Promise.all(racers.map((target) => run(manifest({ targets: { target } }))));
    expect(runs.map(({ pipeline }) => pipeline.error)).toEqual([null, null, null]);
    expect([show(), subjects().length]).toEqual(["# pinned\ntool: v2.0.0\nother: v3.0.0\n", 2]);
    expect(site.pulls.map(({ body }) => body.match(/^\| .*→/gm).length)).toEqual(kind === "github" ? [2] : []);
  });

  it("does not overwrite a commit that a person pushes while it is rebuilt", async () => {
    const { github, site, run } = await setUp({ kind });
    await run();
    site.commit({ "news.txt": "" });
    let theirs;
    github.intercept = ({ path, query }) => {
      if (!path.endsWith("/graphql") && query.get("service") !== "git-receive-pack") return;
      theirs ??= site.commit({ "fix.txt": "" }, { branch: BRANCH, author: PERSON });
    };
    const { pipeline } = await run();
    expect([pipeline.error, site.resolve(BRANCH)]).toEqual([null, theirs]);
  });

  it("refuses to overwrite the same line that another run has just changed", async () => {
    const { github, site, run, show } = await setUp({ kind });
    github.intercept = ({ path, query }) => {
      if (!path.endsWith("/git/refs") && query.get("service") !== "git-receive-pack") return;
      github.intercept = undefined;
      site.commit({ "pins.yaml": PINS.replace("tool: v1", "tool: v9") }, { branch: BRANCH, from: "main" });
    };
    expect((await run()).pipeline.error).toContain("someone changed the same lines of pins.yaml");
    expect(show()).toContain("tool: v9.0.0");
  });

  it("says so when another branch's name is in the way", async () => {
    const { site, run, manifest } = await setUp({ kind });
    site.git(["branch", BRANCH, "main"]);
    expect((await run(manifest({ pipelineid: "bump/more" }))).pipeline.error).toContain('"a" and "a/b"');
  });

  it("is deleted by --clean-git-branches once the base has its change", async () => {
    const { site, run, show } = await setUp({ kind });
    await run(undefined, { cleanGitBranches: true });
    site.commit({ "pins.yaml": show() });
    await run(undefined, { cleanGitBranches: true });
    expect(site.resolve(BRANCH)).toBeUndefined();
  });
});

it("finds the fork behind a long history with wrong dates, through git", async () => {
  const { site, run } = await setUp({ kind: "git" });
  await run();
  const commit = (at) =>
    `commit refs/heads/main\ncommitter a <a@example.com> ${at} +0000\ndata 0\n${at ? "" : "from main^0\n"}`;
  site.git(["fast-import", "--quiet"], { input: Array.from({ length: 60 }, (_, at) => commit(at)).join("") });
  await run();
  expect(site.resolve(`${BRANCH}^`)).toBe(site.resolve("main"));
});
