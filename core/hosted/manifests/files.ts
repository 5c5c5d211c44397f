import { posix } from "node:path";
import { isTransient } from "../../base/errors.ts";
import { sharedWork } from "../../engine/run.ts";
import { type FileReader, type FoundManifests, findManifests } from "../../manifest/find.ts";
import type { DirectoryEntry, Tree } from "../../workspace/types.ts";

const LIKELY_MANIFEST = /\.(ya?ml|json|tpl|tmpl)$/;

/** The home repository as a place to find manifests in. */
export function repositoryFiles(
  open: () => Promise<Tree>,
): FileReader & { find(paths: string[]): Promise<FoundManifests> } {
  const shared = sharedWork();
  let transientError: unknown;
  async function inTree<T>(path: string, work: (tree: Tree, canonical: string) => Promise<T>): Promise<T> {
    try {
      const tree = await open();
      return await work(tree, await tree.resolve(path));
    } catch (error) {
      if (isTransient(error)) transientError ??= error;
      throw error;
    }
  }
  const read: FileReader["read"] = (path) =>
    shared(path, () => inTree(path, (tree, canonical) => tree.read(canonical)));
  const list: FileReader["list"] = (path) => inTree(path, (tree, canonical) => tree.list(canonical));

  async function find(paths: string[]): Promise<FoundManifests> {
    const roots = (paths.length > 0 ? paths : ["updatecli.d"]).map((path) => posix.join(path, "/"));
    // The search reads one file after another, and each can be a call to GitHub.
    const listAndReadAhead: FileReader["list"] = async (folder) => {
      const entries = await list(folder);
      const isWanted = roots.some((root) => root === "./" || `${folder}/`.startsWith(root));
      for (const { name, type } of isWanted ? entries : []) {
        if (type === "file" && LIKELY_MANIFEST.test(name)) read(posix.join(folder, name)).catch(() => {});
      }
      return entries;
    };
    const found = await findManifests(paths, { read, list: listAndReadAhead });
    // The search would report it as a fault of the manifests, which nobody tries again.
    if (transientError) throw transientError;
    return found;
  }
  return { read, list, find };
}

export const isPartial = (path: string) => posix.basename(path).startsWith("_");

/** Uploaded files as a folder, so that they are found by the same rules as files on disk. */
export function uploadedFiles(uploads: { path: string; content: string }[]): Pick<Tree, "read" | "list"> {
  const normalize = (path: string) => posix.join(path, ".");
  const contents = new Map(uploads.map(({ path, content }) => [normalize(path), content]));
  const folders = new Map<string, DirectoryEntry[]>();
  for (const path of contents.keys()) {
    const entry: DirectoryEntry = { name: posix.basename(path), type: "file" };
    if (!folders.get(posix.dirname(path))?.push(entry)) folders.set(posix.dirname(path), [entry]);
  }
  return {
    async read(path) {
      const content = contents.get(normalize(path));
      return content === undefined ? undefined : { bytes: Buffer.from(content), mode: "100644" };
    },
    list: async (folder) => folders.get(normalize(folder)) ?? [],
  };
}
