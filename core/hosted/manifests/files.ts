import { posix } from "node:path";
import { isTransient } from "../../base/errors.ts";
import { sharedWork } from "../../base/shared-work.ts";
import { type FileReader, type FoundManifests, findManifests } from "../../manifest/find.ts";
import type { Tree } from "../../workspace/types.ts";

const LIKELY_MANIFEST = /\.(ya?ml|json|tpl|tmpl)$/;

/** The home repository as a place to find manifests in. */
export function repositoryFiles(
  open: () => Promise<Tree>,
): FileReader & { find(paths: string[]): Promise<FoundManifests>; throwIfInterrupted(): void } {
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
    throwIfInterrupted();
    return found;
  }

  /** A search reports a passing failure as a fault of the manifests, which nobody would try again. */
  function throwIfInterrupted(): void {
    if (transientError) throw transientError;
  }
  return { read, list, find, throwIfInterrupted };
}
