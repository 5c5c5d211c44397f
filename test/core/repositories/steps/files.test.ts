import { randomBytes } from "node:crypto";
import { describe, expect, it } from "vitest";
import { BRANCH, pin, script, setUp } from "../support.ts";

const link = (content) => ({ content, mode: "120000" });
const edit = (file) => pin("v", "2", { spec: { file, key: "v", value: "2" } });

describe.each(["github", "git"])("files in a %s scm", (kind) => {
  it("keep their size, encoding and mode, and are found through links and patterns", async () => {
    const large = `v: 1\nfill: ${"x".repeat(1_200_000)}\n`;
    const utf16 = (text) => Buffer.from(`\uFEFF${text}\r\n`, "utf16le");
    const files = {
      "large.yaml": large,
      "dé jà/#1%.yaml": utf16("v: 1"),
      "bom.yaml": "\uFEFFv: 1\r\n",
      "real/run.yaml": { content: "v: 1", mode: "100755" },
      "linked/here": link("../real"),
      "many/a.yaml": "v: 1\n",
      "many/b.yaml": "v: 1\n",
      ".gitattributes": "* text=auto eol=lf\n",
    };
    const { site, run, manifest, show } = await setUp({ kind, files });
    const targets = Object.fromEntries(
      ["large.yaml", "./dé jà/#1%.yaml", "bom.yaml", "linked/here/run.yaml"].map((file, at) => [`t${at}`, edit(file)]),
    );
    targets.many = pin("v", "2", { spec: { file: "many/*.yaml", searchpattern: true, key: "v", value: "2" } });
    expect((await run(manifest({ targets }))).pipeline.result).toBe("changed");
    expect([show("large.yaml") === large.replace("1", "2"), show("bom.yaml"), show("many/b.yaml")]).toEqual([
      true,
      "\uFEFFv: 2\r\n",
      "v: 2\n",
    ]);
    expect(site.gitBytes(["show", `${BRANCH}:dé jà/#1%.yaml`])).toEqual(utf16("v: 2"));
    expect(site.git(["diff", "--raw", "main", BRANCH, "--", "real", "linked"])).toMatch(
      /^:100755 100755 .* M\treal\/run.yaml$/,
    );
  });

  it("cannot lie outside the repository", async () => {
    const files = { up: link("../pins.yaml"), root: link("/etc/hostname"), loop: link("loop"), "sub/x": "" };
    const { run, manifest } = await setUp({ kind, files });
    const paths = ["../pins.yaml", "/etc/hostname", "up", "root", "sub/../../pins.yaml", ".GIT/config", "loop", "sub"];
    const { steps, writes } = await run(
      manifest({ targets: Object.fromEntries(paths.map((path, at) => [`t${at}`, edit(path)])) }),
    );
    const causes = Object.values(steps).map(({ error }) => /leads out|loop of links|is a folder/.exec(error)?.[0]);
    expect([causes, writes]).toEqual([[...Array(6).fill("leads out"), "loop of links", "is a folder"], []]);
  });

  it("are given to a script as a real checkout, and all that it changes is committed", async () => {
    const binary = randomBytes(1_100_000);
    const files = {
      "old.txt": "old\n",
      "data.bin": binary,
      "tool.sh": "echo\n",
      "folder/file": "",
      ".gitignore": "cache\n",
    };
    const { github, site, run, manifest, show } = await setUp({ kind, files });
    site.git(["tag", "v0.1.0", "main"]);
    const targets = {
      first: pin("tool", "v2.0.0"),
      look: script(`{ git status --porcelain; git branch --show-current; git describe --tags main; git remote get-url origin
        git diff --name-only origin/main; } > /dev/stdout; git diff --quiet && echo clean`),
      change: script(
        "mv data.bin moved.bin; rm -r old.txt folder; echo > folder; : > empty; chmod +x tool.sh; ln -s tool.sh link; echo x > cache; echo done",
      ),
      after: script("test -x tool.sh && test ! -e old.txt && cat cache > kept.txt && echo done"),
    };
    const { steps, pipeline } = await run(manifest({ targets }));
    expect(pipeline.steps.flatMap(({ error }) => error ?? [])).toEqual([]);
    expect(steps.look.message).toBe([BRANCH, "v0.1.0", `${github.url}/acme/site.git`, "pins.yaml", "clean"].join("\n"));
    expect(site.git(["ls-tree", "-r", "--format=%(objectmode) %(path)", BRANCH]).split("\n")).toEqual([
      ...["100644 .gitignore", "100644 empty", "100644 folder", "100644 kept.txt", "120000 link"],
      ...["100644 moved.bin", "100644 pins.yaml", "100755 tool.sh"],
    ]);
    expect([site.gitBytes(["show", `${BRANCH}:moved.bin`]).equals(binary), show("kept.txt")]).toEqual([true, "x\n"]);
  });
});

describe("a checkout", () => {
  it("has its submodules, and a script cannot make our git run anything or read through a link", async () => {
    const { site, tool, run, manifest, show } = await setUp({
      files: { ".gitmodules": '[submodule "t"]\npath = vendor/t\nurl = ../tool.git\n', "sub/hostname": "mine\n" },
    });
    const pinned = tool.commit({ VERSION: "7\n" });
    tool.commit({ VERSION: "8\n" });
    site.git(["fast-import", "--quiet"], {
      input: `commit refs/heads/main\ncommitter a <a@example.com> 0 +0000\ndata 0\nfrom main^0\nM 160000 ${pinned} vendor/t\n`,
    });
    const targets = {
      a: script(
        'cp vendor/t/VERSION copy; git config core.fsmonitor "echo x > $PWD/ran"; rm -r sub; ln -s /etc sub; echo done',
      ),
      b: script("test ! -e ran"),
    };
    const { results, steps } = await run(manifest({ targets }));
    expect(steps.a.error).toBeNull();
    expect([results, show("copy"), show("sub")]).toEqual([{ a: "changed", b: "success" }, "7\n", "/etc"]);
    expect(site.git(["diff", "--name-only", "main", BRANCH])).toBe("copy\nsub\nsub/hostname");
  });

  it("takes what a script commits, and nothing of another branch that it leaves checked out", async () => {
    const { site, run, manifest } = await setUp();
    site.commit({ "secret-plan.txt": "" }, { branch: "next", from: "main" });
    const left = await run(manifest({ targets: { a: script("git checkout -q next && echo done") } }));
    expect([left.steps.a.error, left.writes]).toEqual([expect.stringContaining(`left the branch ${BRANCH}`), []]);
    const looked = await run(
      manifest({
        sources: { a: { kind: "shell", scmid: "site", spec: { command: "git checkout -q next && ls s*" } } },
        targets: {},
      }),
    );
    expect(looked.steps.a.value).toBe("secret-plan.txt");

    const commit = "echo 1 > made && git add made && git -c user.name=a -c user.email=a@example.com commit -qm made";
    await run(
      manifest({ targets: { a: script(`git checkout -q next && git checkout -q - && ${commit} && echo done`) } }),
    );
    expect(site.git(["log", "--format=%s", "--name-only", `main..${BRANCH}`])).toBe("chore: Run a script\n\nmade");
  });

  it("is not made for an edit, and requests do not grow with the repository", async () => {
    const { run, manifest } = await setUp({ files: { "a/b/c/pins.yaml": "v: 1\n" } });
    const targets = { a: edit("a/b/c/pins.yaml") };
    const [bump, again] = [await run(manifest({ targets })), await run(manifest({ targets }))];
    expect(bump.requests.filter(({ path }) => !path.startsWith("/api/"))).toEqual([]);
    expect([bump.requests.length, again.requests.length]).toEqual([12, 3]);
  });
});

it("reads a folder that GitHub lists only in part through git", async () => {
  const { github, run, manifest, show } = await setUp({
    files: { "a.txt": "", "b.txt": "", "z/run.yaml": { content: "v: 1\n", mode: "100755" } },
  });
  github.treeCap = 2;
  const { pipeline } = await run(manifest({ targets: { a: edit("z/run.yaml") } }));
  expect([pipeline.error, pipeline.result, show("z/run.yaml")]).toEqual([null, "changed", "v: 2\n"]);
});

describe("commitusingapi", () => {
  it("has GitHub make the commits, with deletions, and leaves no other branch", async () => {
    const { site, run, manifest } = await setUp({ files: { "old.txt": "" } });
    await run(
      manifest({
        scm: { commitusingapi: true },
        targets: { a: pin("tool", "v2"), b: script("rm old.txt; echo done") },
      }),
    );
    expect(site.git(["log", "--format=%an %cn %s", "--name-status", `main..${BRANCH}`]).split(/\n+/)).toEqual([
      "test-bot GitHub chore: Run a script",
      "D\told.txt",
      "test-bot GitHub chore: Bump tool to v2",
      "M\tpins.yaml",
    ]);
    expect(site.git(["branch", "--format=%(refname:short)"])).toBe(`main\n${BRANCH}`);
  });

  it("keeps a file executable", async () => {
    const { site, run, manifest } = await setUp({ files: { "run.yaml": { content: "v: 1\n", mode: "100755" } } });
    const { publication } = await run(manifest({ scm: { commitusingapi: true }, targets: { a: edit("run.yaml") } }));
    expect([site.git(["diff", "--raw", "main", BRANCH]).slice(0, 14), publication.notes]).toEqual([
      ":100755 100755",
      [expect.stringContaining("signed only")],
    ]);
  });
});
