import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { invalid, messageOf } from "../../base/errors.ts";
import { type GitContext, Mirror } from "../../clients/git/mirror.ts";
import { MAX_SUBMODULE_DEPTH, parseGitmodules, submoduleAddress } from "../../clients/git/submodules.ts";
import { checkOut } from "./work-tree.ts";

/** Writes each submodule's files into its folder. Each address passes the same checks as the repository's own. */
export async function fillSubmodules(
  mirror: Mirror,
  commit: string,
  root: string,
  context: GitContext,
  depth = 0,
): Promise<void> {
  if (depth >= MAX_SUBMODULE_DEPTH || !(await mirror.resolve(`${commit}:.gitmodules`))) return;
  for (const { path, url, sha } of await submodulesOf(mirror, commit)) {
    try {
      const inner = await Mirror.open(submoduleAddress(url, mirror.address), context);
      await inner.inTurn(() => inner.ensureCommit(sha));
      const folder = join(root, path);
      await rm(folder, { recursive: true, force: true });
      await mkdir(folder);
      const index = join(inner.folder, "index");
      await rm(index, { force: true });
      await checkOut(inner, { base: "main", working: "main", head: sha, baseCommit: sha }, folder, index);
      await fillSubmodules(inner, sha, folder, context, depth + 1);
    } catch (error) {
      throw invalid(
        `cannot check out the submodule ${path}; set submodules: false if it is not needed: ${messageOf(error)}`,
      );
    }
  }
}

async function submodulesOf(mirror: Mirror, commit: string) {
  const urls = parseGitmodules(await mirror.text(["cat-file", "blob", `${commit}:.gitmodules`]));
  // The tree, not the file, says which paths are submodules, so none can lie outside it.
  const links = (await mirror.text(["ls-tree", "-rdz", commit])).matchAll(/(?:^|\0)160000 commit (\w+)\t([^\0]+)/g);
  return [...links].flatMap(([, sha = "", path = ""]) => {
    const url = urls.get(path);
    return url ? [{ path, url, sha }] : [];
  });
}
