/**
 * A command may leave anything in its work tree, and may be less trusted than this process.
 * So our own git uses the mirror and an index of its own, and the work tree's `.git` is made anew each time.
 */
import { copyFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { GitOptions } from "../../clients/git/command.ts";
import { type Mirror, writeGitFolder } from "../../clients/git/mirror.ts";

/** What a command finds checked out. Both commits are in the mirror. */
export interface CheckoutState {
  /** The names of the base branch and of the branch that is checked out. */
  base: string;
  working: string;
  head: string;
  baseCommit: string;
}

export function inWorkTree(root: string, index: string): GitOptions {
  return { cwd: root, env: { GIT_WORK_TREE: root, GIT_INDEX_FILE: index } };
}

export async function checkOut(mirror: Mirror, state: CheckoutState, root: string, index: string): Promise<void> {
  await rm(join(root, ".git"), { recursive: true, force: true });
  await mirror.bytes(["read-tree", "--reset", "-u", "--no-recurse-submodules", state.head], inWorkTree(root, index));
  // Ignored files stay, so that one step can install what the next one uses.
  await mirror.bytes(["clean", "-ffdq"], inWorkTree(root, index));
  await mirror.inTurn(() => writeCommandRepository(mirror, state, join(root, ".git"), index));
}

/** Gives the command a `.git` on the working branch, with a local base branch and `origin`. */
async function writeCommandRepository(mirror: Mirror, state: CheckoutState, folder: string, index: string) {
  const url = JSON.stringify(mirror.address.url);
  const config = `\tbare = false\n[remote "origin"]\n\turl = ${url}\n\tfetch = +refs/heads/*:refs/remotes/origin/*\n`;
  await writeGitFolder(folder, { config, head: state.working, objectFormat: mirror.objectFormat });
  const known = await mirror.text(["for-each-ref", "--format=%(refname) %(objectname)", "refs/remotes", "refs/tags"]);
  const refs = new Map(known.split("\n").flatMap((line) => (line ? [line.split(" ") as [string, string]] : [])));
  refs.set(`refs/remotes/origin/${state.base}`, state.baseCommit);
  refs.set(`refs/heads/${state.base}`, state.baseCommit).set(`refs/heads/${state.working}`, state.head);
  await writeFile(join(folder, "packed-refs"), [...refs].map(([name, sha]) => `${sha} ${name}\n`).join(""));
  await writeFile(join(folder, "objects/info/alternates"), `${join(mirror.folder, "objects")}\n`);
  const boundary = await mirror.boundary();
  if (boundary.length > 0) await writeFile(join(folder, "shallow"), `${boundary.join("\n")}\n`);
  await copyFile(index, join(folder, "index"));
}
