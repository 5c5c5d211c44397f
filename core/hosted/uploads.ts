import { posix } from "node:path";
import type { DirectoryEntry, Tree } from "../workspace/types.ts";

export const isPartial = (path: string) => posix.basename(path).startsWith("_");

/** Uploaded files as a folder, so that they are found by the same rules as files on disk. */
export function uploadedFiles(uploads: { path: string; content: string }[]): Pick<Tree, "read" | "list"> {
  const tidy = (path: string) => posix.join(path, ".");
  const contents = new Map(uploads.map(({ path, content }) => [tidy(path), content]));
  const folders = new Map<string, DirectoryEntry[]>();
  for (const path of contents.keys()) {
    const entry: DirectoryEntry = { name: posix.basename(path), type: "file" };
    if (!folders.get(posix.dirname(path))?.push(entry)) folders.set(posix.dirname(path), [entry]);
  }
  return {
    async read(path) {
      const content = contents.get(tidy(path));
      return content === undefined ? undefined : { bytes: Buffer.from(content), mode: "100644" };
    },
    list: async (folder) => folders.get(tidy(folder)) ?? [],
  };
}
