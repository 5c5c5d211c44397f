import { constants } from "node:fs";
import * as fs from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { invalid } from "../../base/errors.ts";
import type { Services } from "../../engine/types.ts";
import type { ChangeSet, FileContent, Tree } from "../../workspace/types.ts";

const MAX_FILES = 10_000;
const MAX_BYTES = 64 * 1024 * 1024;

function pathInside(path: string): string {
  const canonical = posix.normalize(path).replace(/\/+$/, "");
  if (posix.isAbsolute(path) || /^\.\.(\/|$)|\0/.test(canonical)) {
    throw invalid(`${path} is outside the workspace: hosted pipelines cannot use the host's files`);
  }
  return canonical === "." ? "" : canonical;
}

/** The workspace of a pipeline with no home repository. It holds only what the run's own steps write. */
export function emptyTree({ scratch, shell }: Pick<Services, "scratch" | "shell">): Tree {
  return {
    resolve: async (path) => pathInside(path),
    read: async () => undefined,
    readBase: async () => undefined,
    list: async () => [],
    async run(command, changes) {
      const workdir = pathInside(command.workdir ?? "");
      // The same path for each step, as in a folder of one's own; they take turns.
      const root = join(await scratch(), "workspace");
      await fs.rm(root, { recursive: true, force: true });
      await fs.mkdir(root);
      await writeAll(root, changes);
      const outcome = await shell({ ...command, workdir }, root);
      const deletions = [...changes.keys()].map((path) => [path, null] as const);
      return { outcome, changes: new Map([...deletions, ...(await readAll(root))]) };
    },
  };
}

async function writeAll(root: string, changes: ChangeSet): Promise<void> {
  const files = [...changes].flatMap(([path, content]) => (content ? [{ file: join(root, path), ...content }] : []));
  // Folders come first and nothing is overwritten, so no write can pass through a link.
  for (const { file } of files) await fs.mkdir(dirname(file), { recursive: true });
  for (const { file, bytes, mode } of files) {
    if (mode === "120000") await fs.symlink(Buffer.from(bytes), file);
    else await fs.writeFile(file, bytes, { flag: "wx", mode: mode === "100755" ? 0o755 : 0o644 });
  }
}

/** A link is kept as a link, and never followed: this process may be able to read more than the command could. */
async function readAll(root: string): Promise<Map<string, FileContent>> {
  const files = new Map<string, FileContent>();
  let size = 0;
  const folders = (await fs.lstat(root).catch(() => undefined))?.isDirectory() ? [""] : [];
  for (const folder of folders) {
    for (const name of await fs.readdir(join(root, folder))) {
      const path = posix.join(folder, name);
      const file = join(root, path);
      const stats = await fs.lstat(file);
      size += stats.size;
      if (size > MAX_BYTES || files.size + folders.length > MAX_FILES) {
        const limit = `${MAX_FILES} files or ${MAX_BYTES / 2 ** 20} MiB`;
        throw invalid(`the command left more than ${limit} in its workspace; keep temporary files elsewhere`);
      }
      if (stats.isDirectory()) folders.push(path);
      else if (stats.isSymbolicLink()) files.set(path, { bytes: await fs.readlink(file, "buffer"), mode: "120000" });
      else if (stats.isFile()) {
        const bytes = await fs.readFile(file, { flag: constants.O_RDONLY | constants.O_NOFOLLOW });
        files.set(path, { bytes, mode: stats.mode & 0o100 ? "100755" : "100644" });
      }
    }
  }
  return files;
}
