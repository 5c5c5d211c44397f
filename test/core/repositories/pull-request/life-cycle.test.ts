import { describe, expect, it } from "vitest";
import { mergePull, openPull } from "../../../stand-ins/github/pulls.ts";
import { BRANCH, PERSON, PINS, pin, script, setUp } from "../support.ts";

describe("a pull request", () => {
  it("is opened as the action says, and shows what changes", async () => {
    const { github, site, run, manifest, release } = await setUp();
    site.labels = [...Array.from({ length: 120 }, (_, at) => `area-${at}`), "dependencies"];
    release({ name: "v2.1.0", body: "Between" }, { name: "v3.0.0", body: "## News\nFaster" });
    const action = {
      title: "Tool {{ source `release` }}",
      description: "Please **check**.",
      labels: ["dependencies", "unknown"],
      reviewers: ["test-bot", "reviewer", "acme/platform"],
      assignees: ["owner"],
      draft: true,
    };
    const { publication } = await run(manifest({ action }));
    const [pull] = site.pulls;
    expect(pull).toMatchObject({
      title: "Tool v3.0.0",
      head: BRANCH,
      base: "main",
      draft: true,
      labels: ["dependencies"],
    });
    expect([pull.reviewers, pull.assignees]).toEqual([["reviewer", "team platform"], ["owner"]]);
    expect(publication.pullRequest).toEqual({ number: 1, url: pull.url, state: "created" });
    expect(publication.notes).toEqual([
      'the repository has no label "unknown"',
      expect.stringContaining("cannot ask test-bot"),
    ]);
    expect(pull.body).toMatch(/^Please \*\*check\*\*\.\n\n---\n/);
    expect(pull.body).toContain("| Bump tool to v3.0.0 | `v1.0.0` → `v3.0.0` |");
    expect(pull.body).toContain(`(${github.url}/acme/tool/compare/v1.0.0...v3.0.0)`);
    expect(pull.body).toMatch(/> ## News\n> Faster[\s\S]*> Between/);

    pull.labels = [];
    expect((await run(manifest({ action }))).writes).toEqual([]);
  });

  it("is updated by a newer version, from the base's value", async () => {
    const { site, run, release, states } = await setUp();
    await run();
    release("v3.0.0");
    expect((await run()).publication.pullRequest.state).toBe("updated");
    expect([states(), site.pulls[0].body.match(/`v.*`/g)]).toEqual([["open"], ["`v1.0.0` → `v3.0.0`"]]);
  });

  it("stays open while its branch is rebuilt", async () => {
    const { site, run, states } = await setUp();
    await run();
    site.commit({ "news.txt": "" });
    const { publication } = await run();
    expect([publication.result, publication.pullRequest.state, states()]).toEqual(["published", "unchanged", ["open"]]);
  });

  it.each([{}, { force: false }])(
    "is closed once the base has its change, and comes back if that is undone: %o",
    async (scm) => {
      const { site, run, manifest, show, states } = await setUp();
      await run(manifest({ scm }));
      site.commit({ "pins.yaml": `${show()}more: 1\n` });
      expect((await run(manifest({ scm }))).publication.pullRequest.state).toBe("closed");
      expect((await run(manifest({ scm }))).writes).toEqual([]);
      site.commit({ "pins.yaml": PINS });
      await run(manifest({ scm }));
      expect(states()).toEqual(["closed", "open"]);
    },
  );

  it("is closed when the version goes back to the base's", async () => {
    const { run, manifest, states } = await setUp();
    await run(manifest({ targets: { a: pin("tool", "v2.0.0") } }));
    await run(manifest({ targets: { a: pin("tool", "v1.0.0") } }));
    expect(states()).toEqual(["closed"]);
    expect((await run(manifest({ targets: { a: pin("tool", "v1.0.0") } }))).writes).toEqual([]);
  });

  it("is left as it is by a run that fails or skips its target, until the base has the change", async () => {
    const { site, run, manifest, show, states } = await setUp();
    const targets = { a: pin("tool", "v2.0.0") };
    const unmet = manifest({ targets, conditions: { no: { kind: "shell", spec: { command: "false" } } } });
    await run(manifest({ targets }));
    site.commit({ "news.txt": "" });
    expect((await run(manifest({ targets: { ...targets, b: pin("missing", "1") } }))).writes).toEqual([]);
    expect((await run(unmet)).writes).toEqual([]);
    site.commit({ "pins.yaml": show() });
    await run(unmet);
    expect(states()).toEqual(["closed"]);
  });

  it.each(["kept", "deleted", "behind"])(
    "that a person closed stays closed for that version, with its branch %s",
    async (fate) => {
      const { site, run, release, states } = await setUp();
      await run();
      site.pulls[0].state = "closed";
      if (fate === "deleted") site.git(["branch", "-D", BRANCH]);
      if (fate === "behind") site.commit({ "pins.yaml": PINS.replace("tool: v1.0", "tool: v1.5") });
      const again = await run();
      expect([again.writes, again.publication.notes]).toEqual([[], [expect.stringContaining("a person closed")]]);
      release("v3.0.0");
      await run();
      expect(states()).toEqual(["closed", "open"]);
    },
  );

  it.each(["merge", "squash"])(
    "is followed by a clean one after a %s, also with a person's commit in it",
    async (method) => {
      const { site, run, release, states, subjects } = await setUp();
      await run();
      site.commit({ "fix.txt": "" }, { branch: BRANCH, author: PERSON });
      mergePull(site.pulls[0], { method });
      expect((await run()).writes).toEqual([]);
      release("v3.0.0");
      await run();
      expect([states(), subjects()]).toEqual([["merged", "open"], ["chore: Bump tool to v3.0.0"]]);
      expect(site.pulls[1].body).toContain("`v2.0.0` → `v3.0.0`");
    },
  );

  it("is shared by manifests with one pipelineid, also when they run apart", async () => {
    const { site, run, manifest, release } = await setUp();
    release({ name: "v2.1.0", body: "Notes of the tool" });
    const other = { "other.yaml": manifest({ name: "Other", targets: { b: pin("other", "v5.0.0") } }) };
    await run();
    await run(other);
    expect(site.pulls.map(({ body }) => body.match(/`v.*`|Notes of.*/g))).toEqual([
      ["`v1.0.0` → `v2.1.0`", "`v1.0.0` → `v5.0.0`", "Notes of the tool"],
    ]);
    expect([(await run()).writes, (await run(other)).writes]).toEqual([[], []]);
  });

  it("keeps the name of a squashed target that is not in the run", async () => {
    const { site, run, manifest } = await setUp();
    const one = (name, target) => ({
      [`${name}.yaml`]: manifest({ name, scm: { commitmessage: { squash: true } }, targets: { [name]: target } }),
    });
    await run(one("a", pin("tool", "v2")));
    await run(one("b", pin("other", "v5")));
    expect(site.pulls[0].body.match(/Bump \w+ to v\d/g)).toEqual(["Bump tool to v2", "Bump other to v5"]);
  });

  it("that a person closed stays closed for a script's change, when the base edits the same file", async () => {
    const { site, run, manifest, states } = await setUp();
    const edit = manifest({
      targets: { a: script(`sed "s/tool: .*/tool: v2/" pins.yaml > new; mv new pins.yaml; echo done`) },
    });
    await run(edit);
    site.pulls[0].state = "closed";
    site.commit({ "pins.yaml": `${PINS}more: 1\n` });
    expect([(await run(edit)).writes, states()]).toEqual([[], ["closed"]]);
  });

  it("warns when, without force, its branch still has commits that were merged", async () => {
    const { site, run, manifest, release } = await setUp();
    await run();
    mergePull(site.pulls[0], { method: "squash" });
    release("v3.0.0");
    const { publication } = await run(manifest({ scm: { force: false } }));
    expect(publication.notes).toEqual([expect.stringContaining(`still has the commits of ${site.pulls[0].url}`)]);
  });

  it("of Updatecli's is taken over, or stays closed", async () => {
    const { github, site, run, release, states, subjects } = await setUp();
    const message = "chore: Bump tool\n\nMade with \u2764\uFE0F\uFE0F by updatecli";
    site.commit({ "pins.yaml": PINS.replace("tool: v1", "tool: v2") }, { branch: BRANCH, from: "main", message });
    const body = "<Actions><p>key updated from &#34;v1.0.0&#34; to &#34;v2.0.0&#34;</p></Actions>";
    const pull = openPull(
      { github, repository: site, caller: {} },
      { head: BRANCH, base: "main", title: "Bump", body },
    );
    expect((await run()).writes).toEqual([]);

    pull.state = "closed";
    site.commit({ "news.txt": "" });
    expect((await run()).writes).toEqual([]);

    pull.state = "open";
    release("v3.0.0");
    await run();
    expect([states(), subjects(), pull.title]).toEqual([["open"], ["chore: Bump tool to v3.0.0"], "Bump the tool"]);
  });

  it("is opened on a fork's parent", async () => {
    const { github, site, run, manifest } = await setUp();
    site.parent = github.addRepository("upstream/site");
    site.parent.git(["fetch", "--quiet", site.directory, "main:main"]);
    await run(manifest({ action: { parent: true, maintainercannotmodify: true } }));
    expect((await run(manifest({ action: { parent: true } }))).writes).toEqual([]);
    expect([site.pulls.length, site.parent.pulls.map(({ maintainerCanModify }) => maintainerCanModify)]).toEqual([
      0,
      [false],
    ]);
  });

  it("is found again after its repository has moved to another owner", async () => {
    const { github, site, run, release, states } = await setUp();
    await run();
    github.rename(site, "elsewhere/site");
    release("v3.0.0");
    expect([(await run()).publication.pullRequest.state, states()]).toEqual(["updated", ["open"]]);
  });

  it("is implied by an inline scm, and not by scms alone", async () => {
    const { run, manifest, states } = await setUp();
    expect((await run(manifest({ action: null }))).publication.notes).toEqual([
      expect.stringContaining("add an action"),
    ]);
    expect(states()).toEqual([]);
    await run(`name: Old
targets:
  tool:
    kind: yaml
    spec: { file: pins.yaml, key: tool, value: v4.0.0 }
    scm: { github: { owner: acme, repository: site, branch: main } }`);
    expect(states()).toEqual(["open"]);
  });

  it("warns of a downgrade, and tells a script's old value", async () => {
    const { site, run, manifest } = await setUp();
    const edit = script(
      'edit() { sed "s/^other: .*/other: $1/" pins.yaml > new && mv new pins.yaml; echo done; }; edit',
      { disablesourceinput: false },
    );
    const sources = { old: { kind: "shell", spec: { command: "echo v0.9.0" } } };
    await run(manifest({ sources, targets: { edit } }));
    expect(site.pulls[0].body).toContain("> This is a downgrade: `v1.0.0` → `v0.9.0`");
  });

  it("holds no secret, and fits GitHub's limits whatever the release notes", async () => {
    const { site, run, manifest, release, token } = await setUp();
    release(...Array.from({ length: 5 }, (_, at) => ({ name: `v3.${at}.0`, body: `${token} @\n<é>\n`.repeat(9000) })));
    await run(manifest({ action: { title: `${token} ${"é".repeat(300)}`, description: token } }));
    expect(site.pulls[0].body.length).toBeGreaterThan(20_000);
    expect(site.pulls[0].title + site.pulls[0].body).not.toContain(token);
    expect((await run()).writes).toEqual([]);
  });
});

describe("merging", () => {
  it("is left to GitHub by auto, once, and a refusal says what to do", async () => {
    const { site, run, manifest } = await setUp();
    const auto = manifest({ action: { automerge: true, mergemethod: "Squash", usetitleforautomerge: true } });
    await run(auto);
    expect(site.pulls[0].autoMerge).toEqual({ method: "SQUASH", headline: "Bump the tool (#1)" });
    site.pulls[0].autoMerge = undefined;
    expect((await run(auto)).writes).toEqual([]);

    site.allowsAutoMerge = false;
    const { pipeline } = await run(manifest({ pipelineid: "other", action: { merge: { strategy: "auto" } } }));
    expect([pipeline.result, pipeline.error]).toEqual(["failed", expect.stringContaining("allow auto-merge")]);
  });

  it("is done by client once the pull request is old enough and mergeable", async () => {
    const { site, run, manifest, states, show } = await setUp();
    const client = manifest({ action: { merge: { strategy: "client", after: "1h" }, mergemethod: "squash" } });
    await run(client);
    Object.assign(site.pulls[0], { createdAt: new Date(Date.now() - 3_700_000).toISOString(), isBlocked: true });
    expect([(await run(client)).publication.notes, states()]).toEqual([
      [expect.stringContaining("cannot be merged yet")],
      ["open"],
    ]);
    site.pulls[0].isBlocked = false;
    expect((await run(client)).publication.pullRequest.state).toBe("merged");
    expect(show("pins.yaml", "main")).toContain("tool: v2.0.0");
  });
});

it("gives auto-merge the title of the newest version", async () => {
  const { site, run, manifest, release } = await setUp();
  const action = {
    title: "{{ source `release` }}",
    automerge: true,
    mergemethod: "squash",
    usetitleforautomerge: true,
  };
  await run(manifest({ action }));
  release("v3.0.0");
  await run(manifest({ action }));
  expect(site.pulls[0].autoMerge.headline).toBe("v3.0.0 (#1)");
  expect((await run(manifest({ action }))).writes).toEqual([]);
});

it.each(["merged", "closed"])("opens another pull request when one is %s just before a push", async (state) => {
  const { github, site, run, manifest, release, states } = await setUp();
  const titled = manifest({ action: { title: "{{ source `release` }}" } });
  await run(titled);
  const [first] = site.pulls;
  const { body } = first;
  release("v3.0.0");
  github.intercept = ({ method, path }) => {
    if (method !== "PATCH" || !path.includes("/git/refs/") || first.state !== "open") return;
    if (state === "merged") mergePull(first);
    else first.state = "closed";
  };
  const { publication } = await run(titled);
  expect([states(), publication.pullRequest]).toMatchObject([[state, "open"], { number: 2, state: "created" }]);
  expect(site.pulls).toMatchObject([{ title: "v2.0.0", body }, { title: "v3.0.0" }]);
});
