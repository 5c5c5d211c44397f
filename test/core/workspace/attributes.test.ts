import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { attributeReader } from "../../../core/workspace/attributes.ts";
import { tempFolder, writeFiles } from "../../support/folders.ts";
import { runManifests } from "../../support/manifests.ts";
import { cleanEnv } from "../../support/processes.ts";
import { BRANCH, pin, script, setUp } from "../repositories/support.ts";

const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 12\n`;
const put = (file, content) => pin("file", "", { kind: "file", spec: { file, content, forcecreate: true } });

it("attributes are what git check-attr says", async () => {
  const paths = ["a.bin", "b.txt", "a b.bin", "d/a.bin", "d/e/a.bin", "d/e/d/b.txt", "e/d", "e/B1.txt", "d/#a"];
  const pattern = fc.constantFrom(
    ...["*", "*.bin", "/a.bin", "d/*", "d/**", "**/a.bin", "d/**/a.bin", "d", "d/", "e/*", "/**", "**", "**/d/**"],
    ...[
      "a[[:space:]]b.bin",
      '"a b.bin"',
      "[!a]*",
      "[A-Z][[:digit:]].*",
      "?.txt",
      "\\#a",
      "#a",
      "[a",
      "d**",
      "[attr]big",
    ],
  );
  const setting = fc.constantFrom(
    ...["text", "-text", "!text", "text=auto", "eol=crlf", "filter=lfs", "-filter", "binary", "-binary", "big"],
  );
  const line = fc.tuple(pattern, fc.array(setting, { maxLength: 3 })).map((words) => words.flat().join(" \t"));
  const file = fc
    .tuple(fc.array(line, { maxLength: 8 }), fc.constantFrom("\n", "\r\n"))
    .map(([lines, end]) => lines.join(end));
  const [cwd, env] = [tempFolder(), cleanEnv()];
  const git = (...args) => execFileSync("git", args, { cwd, env, encoding: "utf8", stdio: "pipe" });
  git("init", "-q");
  const names = ["text", "eol", "filter"];
  const shown = (value) => ({ true: "set", false: "unset", undefined: "unspecified" })[value] ?? value;

  const agrees = fc.asyncProperty(fc.record({ ".gitattributes": file, "d/.gitattributes": file }), async (files) => {
    writeFiles(cwd, files);
    const attributesOf = attributeReader(async (path) => (path in files ? { bytes: Buffer.from(files[path]) } : null));
    let ours = "";
    for (const path of paths) {
      const attributes = await attributesOf(path);
      for (const name of names) ours += `${path}: ${name}: ${shown(attributes.get(name))}\n`;
    }
    expect(ours).toBe(git("check-attr", ...names, "--", ...paths));
  });
  await fc.assert(agrees, { seed: 12, numRuns: 100 });
});

describe.each(["github", "git"])("in a %s scm", (kind) => {
  it("a script sees converted files, what it writes is stored as git add would, and no filter runs", async () => {
    const files = {
      ".gitattributes":
        "*.bat text eol=crlf\n*.ps1 working-tree-encoding=UTF-16LE\n*.txt filter=shout\n*.md text=auto\n",
      "run.bat": "set V=1\nrun\n",
      "old.bat": "stored\r\nagainst\nits attributes\r\n",
      "crlf.md": "a\r\n",
      "wide.ps1": "V=1\n",
    };
    const { site, run, manifest, show } = await setUp({ kind, files });
    const HOME = tempFolder({ ".gitconfig": '[filter "shout"]\nclean = tr a-z A-Z\n[core]\nautocrlf = true\n' });
    const edit = script(`test $(wc -c < run.bat) -eq 14 && test $(wc -c < pins.yaml) -eq 36 && touch old.bat &&
      printf 'set V=2\\r\\nrun\\r\\n' > run.bat && printf 'new\\r\\n' | tee new.bat crlf.md new.txt &&
      printf 'V\\0002\\000' > wide.ps1`);
    const { steps } = await run(manifest({ targets: { edit } }), { env: { HOME } });
    expect(steps.edit.error).toBeNull();
    const changed = site.git(["diff", "--name-only", "main", BRANCH]).split("\n");
    expect(Object.fromEntries(changed.map((path) => [path, show(path)]))).toEqual({
      ...{ "run.bat": "set V=2\nrun\n", "new.bat": "new\n", "wide.ps1": "V2" },
      ...{ "crlf.md": "new\r\n", "new.txt": "new\r\n" },
    });
  });

  it("a file target's content gets the line ends that git would store, and is then up to date", async () => {
    const { run, manifest, show } = await setUp({ kind, files: { "win/.gitattributes": "*.bat eol=crlf\n" } });
    const bump = manifest({ targets: { a: put("win/a.bat", "a\r\nb\r\n"), b: put("b.bat", "b\r\n") } });
    await run(bump);
    expect([show("win/a.bat"), show("b.bat")]).toEqual(["a\nb\n", "b\r\n"]);
    const again = await run(bump);
    expect([again.results, again.writes]).toEqual([{ a: "success", b: "success" }, []]);
  });

  it("no target changes a path that Git LFS or an encrypting filter keeps", async () => {
    const files = { ".gitattributes": "*.bin filter=lfs -text\nkeys/** filter=git-crypt\n", "model.bin": POINTER };
    const { run, manifest } = await setUp({ kind, files });
    const targets = {
      edit: pin("size", "", { kind: "file", spec: { file: "model.bin", matchpattern: "12", replacepattern: "13" } }),
      add: put("data/new.bin", "data"),
      script: script("echo more >> model.bin; echo done"),
      secret: put("keys/prod/key", "plain"),
    };
    const { steps, writes } = await run(manifest({ targets }));
    const causes = Object.values(steps).map(({ error }) => /Git LFS|encrypted/.exec(error)?.[0]);
    expect([causes, writes]).toEqual([["Git LFS", "Git LFS", "Git LFS", "encrypted"], []]);
  });
});

it("a pointer in a folder that was checked out without Git LFS is not edited", async () => {
  const manifest = JSON.stringify({ name: "a", targets: { a: { ...put("model.bin", "new"), scmid: undefined } } });
  const { steps } = await runManifests(manifest, { files: { "model.bin": POINTER } });
  expect(steps.a.error).toContain("Git LFS");
});
