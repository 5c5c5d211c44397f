import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Masker } from "../../../core/base/text/masker.ts";
import { loadFromFolder } from "../../../functions/library/folder/manifests.ts";
import { tempFolder } from "../../support/folders.ts";

const named = (...paths) => Object.fromEntries(paths.map((path) => [path, `name: ${path}\n`]));

async function find(files, config?, values?) {
  const folder = typeof files === "string" ? files : tempFolder(files);
  const { pipelines, problems } = await loadFromFolder(folder, { config, values }, {}, new Masker());
  return {
    pipelines,
    names: pipelines.map(({ name }) => name),
    problems: problems.map(({ file, severity, message }) => `${file}: ${severity}: ${message}`),
  };
}

describe("which files load", () => {
  it("takes updatecli.yaml and updatecli.d by default, and not updatecli.yml", async () => {
    const found = await find(named("updatecli.yaml", "updatecli.yml", "updatecli.d/a.yaml", "other.yaml"));
    expect(found).toMatchObject({ names: ["updatecli.yaml", "updatecli.d/a.yaml"], problems: [] });
  });

  it("walks a folder in name order, by extension, without links", async () => {
    const wanted = ["d/Z.yml", "d/a.json", "d/b/c.tpl", "d/b.tmpl", "d/c.yaml"];
    const folder = tempFolder(named(...wanted.toReversed(), "d/README.md", "d/e.YAML", "outside.yaml"));
    symlinkSync("../outside.yaml", join(folder, "d/link.yaml"));
    expect(await find(folder, ["d"])).toMatchObject({ names: wanted, problems: [] });
    expect((await find(folder, ["d/link.yaml"])).names).toEqual(["outside.yaml"]);
  });

  it("keeps the order of the flags, and loads a file once however it is named", async () => {
    const folder = tempFolder(named("d/a.yaml", "d/b.yaml"));
    expect((await find(folder, ["./d/b.yaml", "d/", "d//a.yaml"])).names).toEqual(["d/b.yaml", "d/a.yaml"]);
  });

  it("follows absolute paths and paths above the folder", async () => {
    const folder = tempFolder(named("a/one.yaml", "b/two.yaml", "c/three.yaml"));
    const { names } = await find(join(folder, "a"), [".", "../b", join(folder, "c/three.yaml")]);
    expect(names).toEqual(["a/one.yaml", "b/two.yaml", "c/three.yaml"]);
  });

  it.each([
    [{}, [], /^updatecli.yaml: error: no manifest found.*--config, or run `bumpline init`/],
    [{ "updatecli.d/notes.txt": "" }, [], /^updatecli.d: error: no manifest found/],
    [{ "updatecli-compose.yaml": "" }, [], /^updatecli-compose.yaml: error: this is a compose file/],
    [named("a.yaml"), ["a.yaml", "b.yaml"], /^b.yaml: error: no such file or folder$/],
    [named("a.yaml", "a.txt"), ["a.yaml", "a.txt"], /^a.txt: warning: skipped: not a manifest's extension$/],
    [{ "d/a.cue": "" }, ["d"], /^d\/a.cue: error: CUE manifests are not supported/],
  ])("explains %j with %j", async (files, config, problem) => {
    expect((await find(files, config)).problems).toEqual([expect.stringMatching(problem)]);
  });

  it("names a values file that is missing", async () => {
    await expect(find(named("updatecli.yaml"), [], ["v.yaml"])).rejects.toThrow("values file v.yaml: no such file");
  });
});

describe("partials", () => {
  const files = {
    "d/_a.yaml": "labels:\n  from: a\n",
    "d/_b.tpl": "  also: b\n",
    "d/m.yaml": "name: m\n",
    "d/sub/n.yaml": "name: n\n",
  };

  it("go, in name order, before the manifests of their own folder", async () => {
    const { pipelines } = await find(files, ["d"]);
    expect(pipelines.map(({ labels }) => labels)).toEqual([{ from: "a", also: "b" }, {}]);
  });

  it("are only the YAML ones beside a file that is named", async () => {
    expect((await find(files, ["d/m.yaml"])).pipelines[0].labels).toEqual({ from: "a" });
  });
});
