/** What a command changed in its checkout, as `git add` would store it. */
import { existsSync } from "node:fs";
import { lstat, mkdtemp, readFile, readlink, realpath, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { invalid } from "../../base/errors.ts";
import type { Mirror } from "../../clients/git/mirror.ts";
import { attributeFilesOf } from "../attributes.ts";
import { isSameFile } from "../staged.ts";
import type { ChangeSet, FileContent } from "../types.ts";
import { inWorkTree } from "./work-tree.ts";

const MAX_CHANGED_BYTES = 256 * 1024 * 1024;

/** `lines` are its input, each ended as `-z` asks. */
type Git = (args: string[], lines?: string[]) => Promise<Buffer>;

export async function readChanges(mirror: Mirror, root: string, index: string): Promise<ChangeSet> {
  const git: Git = (args, lines = []) => {
    const input = lines.map((line) => line + (args.includes("-z") ? "\0" : "\n")).join("");
    return mirror.bytes(args, { ...inWorkTree(root, index), input });
  };
  const listed = await git(["ls-files", "-z", "-t", "--modified", "--others", "--exclude-standard"]);
  const entries = [...listed.toString().matchAll(/(.) ([^\0]+)\0/g)];
  const changes = await readFiles(
    root,
    entries.map(([, , path = ""]) => path),
  );

  const plain = [...changes].flatMap(([path, file]) => (file && file.mode !== "120000" ? [path] : []));
  if (![...new Set(plain.flatMap(attributeFilesOf))].some((file) => existsSync(join(root, file)))) return changes;

  const added = new Set(entries.flatMap(([, status, path]) => (status === "?" ? [path] : [])));
  const untouched = await findUntouched(
    git,
    plain.filter((path) => !added.has(path)),
    changes,
    dirname(index),
  );
  for (const path of untouched) changes.delete(path);
  const edited = plain.filter((path) => changes.has(path));
  for (const [path, bytes] of await storedForms(git, edited)) {
    changes.set(path, { bytes, mode: changes.get(path)?.mode ?? "100644" });
  }
  return changes;
}

async function readFiles(root: string, paths: string[]) {
  const changes = new Map<string, FileContent | null>();
  let size = 0;
  // A name that ends in a slash is a repository that the command cloned for its own use.
  for (const path of paths.filter((name) => name !== "" && !name.endsWith("/"))) {
    if (path.includes("\uFFFD")) throw invalid(`the command changed ${path}, whose name is not UTF-8`);
    const file = join(root, path);
    // Behind a link, as git sees it, there is no file; and this process must not read one for the command.
    const isBehindLink = (await realpath(dirname(file)).catch(() => undefined)) !== dirname(file);
    const stats = isBehindLink ? undefined : await lstat(file).catch(() => undefined);
    size += stats?.size ?? 0;
    if (size > MAX_CHANGED_BYTES) throw invalid("the files that the command changed are over the limit of 256 MiB");
    if (stats?.isSymbolicLink()) changes.set(path, { bytes: await readlink(file, "buffer"), mode: "120000" });
    else if (stats?.isFile()) {
      changes.set(path, { bytes: await readFile(file), mode: stats.mode & 0o100 ? "100755" : "100644" });
    } else if (stats && (await lstat(join(file, ".git")).catch(() => undefined))) {
      throw invalid(`the command moved the submodule ${path}, and Bumpline cannot commit that`);
    } else changes.set(path, null);
  }
  return changes;
}

/**
 * A file that was committed against its attributes looks changed to git even in a fresh checkout.
 * The command has changed it only if it differs from what a checkout writes.
 */
async function findUntouched(git: Git, tracked: string[], changes: ChangeSet, scratch: string): Promise<string[]> {
  if (tracked.length === 0) return [];
  const fresh = await mkdtemp(join(scratch, ".fresh-"));
  try {
    await git(["checkout-index", "-z", "--stdin", `--prefix=${fresh}/`], tracked);
    const originals = await readFiles(fresh, tracked);
    return tracked.filter((path) => isSameFile(originals.get(path) ?? null, changes.get(path) ?? null));
  } finally {
    await rm(fresh, { recursive: true, force: true });
  }
}

/** Adding files to our own index makes git convert their line ends, encoding and `$Id$`. */
async function storedForms(git: Git, paths: string[]): Promise<Map<string, Buffer>> {
  const stored = new Map<string, Buffer>();
  if (paths.length === 0) return stored;
  await git(["update-index", "--add", "--replace", "-z", "--stdin"], paths);
  const listing = (await git(["ls-files", "-z", "--stage"])).toString().matchAll(/\d+ (\w+) 0\t([^\0]+)\0/g);
  const ids = new Map([...listing].map(([, id, path]) => [path, id]));
  const blobs = await git(
    ["cat-file", "--batch"],
    paths.map((path) => `${ids.get(path)}`),
  );
  let at = 0;
  for (const path of paths) {
    const start = blobs.indexOf("\n", at) + 1;
    const size = Number(blobs.toString("latin1", at, start).split(" ")[2]);
    if (Number.isNaN(size)) throw invalid(`the command changed ${path}, which git refuses to add`);
    stored.set(path, blobs.subarray(start, start + size));
    at = start + size + 1;
  }
  return stored;
}
