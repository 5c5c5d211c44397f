import { readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { BumplineError, codeOf, invalid } from "../base/errors.ts";
import { causeOf, saveAll } from "./save.ts";
import type { DirectoryEntry, FileContent, Shell, Tree } from "./types.ts";

const MAX_FILE_BYTES = 256 * 1024 * 1024;

const isMissing = (error: unknown) => codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";

/** The user's own folder. As in any command that they run, paths may lead out of it. */
export function folderTree(folder: string, shell: Shell): Tree & Required<Pick<Tree, "save">> {
  const root = realpathSync(folder);
  const onDisk = (path: string) => resolve(root, path);
  const read = async (path: string) => tryRead(path, () => readFile(onDisk(path), path));
  return {
    async resolve(path) {
      const real = tryRead(path, () => followLinks(onDisk(path))) ?? onDisk(path);
      const inside = relative(root, real);
      return (inside.split(sep)[0] === ".." || isAbsolute(inside) ? real : inside).split(sep).join("/");
    },
    read,
    readBase: read,
    list: async (directory) => tryRead(directory, () => listDirectory(onDisk(directory))) ?? [],
    async run(command, staged) {
      if (!command.rewrites) return { outcome: await shell(command, root), changes: new Map() };
      const rewritten = await Promise.all(command.rewrites.map((path) => this.resolve(path)));
      const paths = [...new Set([...staged.keys(), ...rewritten])];
      const snapshot = () =>
        new Map(paths.map((path) => [path, tryRead(path, () => readFile(onDisk(path), path)) ?? null]));
      const before = snapshot();
      const restore = () => saveAll(root, before);
      saveAll(root, staged);
      // An interrupted run leaves through `exit`.
      process.once("exit", restore);
      try {
        const outcome = await shell(command, root);
        const changes = [...snapshot()].filter(([path]) => outcome.exitCode === 0 && rewritten.includes(path));
        return { outcome, changes: new Map(changes) };
      } finally {
        process.off("exit", restore);
        restore();
      }
    },
    save: async (changes) => saveAll(root, changes),
  };
}

/** Gives undefined for a missing file, and puts the user's own path into any other error. */
function tryRead<T>(path: string, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error instanceof BumplineError ? error : invalid(`cannot read ${path}: ${causeOf(error)}`, error);
  }
}

/** Like `realpath`, also for a file that does not exist yet and for a link to one. */
function followLinks(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (!isMissing(error) || dirname(path) === path) throw error;
  }
  const parent = followLinks(dirname(path));
  const target = linkTarget(path);
  return target === undefined ? join(parent, basename(path)) : followLinks(resolve(parent, target));
}

function linkTarget(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

function readFile(file: string, name: string): FileContent {
  const stats = statSync(file);
  if (!stats.isFile()) throw invalid(`${name} is ${stats.isDirectory() ? "a folder" : "a device or pipe"}, not a file`);
  if (stats.size > MAX_FILE_BYTES) throw invalid(`${name} is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
  return { bytes: readFileSync(file), mode: stats.mode & 0o100 ? "100755" : "100644" };
}

function listDirectory(directory: string): DirectoryEntry[] {
  return readdirSync(directory, { withFileTypes: true }).flatMap((entry): DirectoryEntry[] => {
    if (entry.isSymbolicLink()) return [{ name: entry.name, type: "link" }];
    if (entry.isDirectory()) return [{ name: entry.name, type: "directory" }];
    return entry.isFile() ? [{ name: entry.name, type: "file" }] : [];
  });
}
