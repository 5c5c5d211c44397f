import * as fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderTree } from "../../../core/workspace/folder.ts";
import { createShell } from "../../../core/workspace/shell/index.ts";
import { StagedWorkspace } from "../../../core/workspace/staged.ts";
import { tempFolder } from "../../support/folders.ts";

const content = (text) => ({ bytes: Buffer.from(text), mode: "100644" });

function open(files, earlier = new Map()) {
  const folder = tempFolder(files);
  const tree = folderTree(folder, createShell());
  return { folder, tree, workspace: new StagedWorkspace(tree, earlier), at: (path) => join(folder, path) };
}

it("writes through a link, and keeps the link and the file's mode", async () => {
  const { tree, workspace, at } = open({ "real/a": "old" });
  fs.chmodSync(at("real/a"), 0o751);
  fs.symlinkSync("real/a", at("link"));
  await workspace.write("./link", Buffer.from("new"));
  const [change] = await workspace.changes();
  expect(change.path).toBe("real/a");
  await tree.save(new Map([[change.path, change.after]]));
  expect(fs.readlinkSync(at("link"))).toBe("real/a");
  expect(fs.readFileSync(at("real/a"), "utf8")).toBe("new");
  expect(fs.statSync(at("real/a")).mode & 0o777).toBe(0o751);
});

it.each([
  ["prepared", ["made/deep/b", "a/below-a-file"], "a/below-a-file"],
  // "b" does not exist while it is prepared, and is a folder by the time it is renamed.
  ["renamed", ["b", "b/c"], "b"],
])("leaves every file as it was when one cannot be %s", async (_, others, culprit) => {
  const { folder, tree, at } = open({ a: "old" });
  const changes = new Map(["a", ...others].map((path) => [path, content("new")]));
  await expect(tree.save(changes)).rejects.toThrow(`cannot write ${culprit}, so no file was changed`);
  expect(fs.readdirSync(folder)).toEqual(["a"]);
  expect(fs.readFileSync(at("a"), "utf8")).toBe("old");
});

it("names what is not a file, and a loop of links", async () => {
  const { workspace, at } = open({ "folder/a": "" });
  fs.symlinkSync("loop", at("loop"));
  await expect(workspace.read("folder")).rejects.toThrow("folder is a folder, not a file");
  await expect(workspace.read("loop")).rejects.toThrow(/^cannot read loop: too many symbolic links encountered$/);
  expect(await workspace.read("folder/a/b")).toBeUndefined();
});

it("counts a write of the same bytes as no change", async () => {
  const { workspace } = open({ a: "same" });
  await workspace.write("a", Buffer.from("same"));
  expect(await workspace.changes()).toEqual([]);
});

it.each([
  ["*.yaml", [".hidden.yaml", "a.yaml", "b1.yaml"]],
  ["./*/*.yaml", ["charts/x.yaml", "new/y.yaml"]],
  ["[a-b]?.yaml", ["b1.yaml"]],
  ["[^a.]*", ["b1.yaml"]],
  ["charts/*/v*s.*", ["charts/deep/values.yaml"]],
  ["missing/*", []],
])("matches %s, staged files included", async (pattern, expected) => {
  const names = [
    "a.yaml",
    "b1.yaml",
    ".hidden.yaml",
    "gone.yaml",
    "charts/x.yaml",
    "charts/deep/values.yaml",
    ".git/c.yaml",
  ];
  const earlier = new Map([
    ["new/y.yaml", content("")],
    ["gone.yaml", null],
  ]);
  const { workspace } = open(Object.fromEntries(names.map((name) => [name, ""])), earlier);
  expect(await workspace.glob(pattern)).toEqual(expected);
});
