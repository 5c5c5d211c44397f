import { mkdir, rm } from "node:fs/promises";
import { join, posix } from "node:path";
import { invalid, messageOf } from "../../base/errors.ts";
import { type GitAddress, isHttp } from "../../clients/git/address.ts";
import { undefinedOnExit1 } from "../../clients/git/command.ts";
import { type GitContext, Mirror } from "../../clients/git/mirror.ts";
import { checkOut } from "./work-tree.ts";

const MAX_DEPTH = 5;
const REMOTE = /^(https?|ssh|git):\/\/|^([\w.-]+@)?[\w.-]{2,}:(?!\/\/|:)/;

/** Writes each submodule's files into its folder. Each address passes the same checks as the repository's own. */
export async function fillSubmodules(
  mirror: Mirror,
  commit: string,
  root: string,
  context: GitContext,
  depth = 0,
): Promise<void> {
  if (depth >= MAX_DEPTH || !(await mirror.resolve(`${commit}:.gitmodules`))) return;
  for (const { path, url, sha } of await submodulesOf(mirror, commit)) {
    try {
      const inner = await Mirror.open(addressOf(url, mirror.address), context);
      await inner.inTurn(() => inner.need(sha));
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
  const query = ["config", "-z", "--blob", `${commit}:.gitmodules`, "--get-regexp", "^submodule\\..*\\.(path|url)$"];
  const entries = ((await mirror.text(query).catch(undefinedOnExit1)) ?? "").split("\0");
  const settings = new Map(entries.map((entry) => entry.split("\n", 2) as [string, string]));
  // The tree, not the file, says which paths are submodules, so none can lie outside it.
  const links = (await mirror.text(["ls-tree", "-rdz", commit])).matchAll(/(?:^|\0)160000 commit (\w+)\t([^\0]+)/g);
  return [...links].flatMap(([, sha = "", path = ""]) => {
    const key = [...settings].find(([name, value]) => name.endsWith(".path") && value === path)?.[0];
    const url = key && settings.get(key.replace(/path$/, "url"));
    return url ? [{ path, url, sha }] : [];
  });
}

/** The repository's credentials go to its own host and no other. */
function addressOf(given: string, outer: GitAddress): GitAddress {
  const isRelative = /^\.\.?\//.test(given);
  if (!isHttp(outer.url)) {
    const [, host = "", path = ""] = /^(\w+:\/\/[^/]*|[^/]+:)?(.*)$/.exec(outer.url) ?? [];
    if (isRelative) return { url: host + posix.join(path, given) };
    return { url: REMOTE.test(outer.url) ? remoteOnly(given) : given };
  }
  const home = new URL(outer.url);
  const overSsh = /^(?:ssh:\/\/)?git@([^/:]+)[:/](.+)$/.exec(given);
  const url = isRelative
    ? new URL(given, `${outer.url}/`).href
    : overSsh?.[1] === home.hostname
      ? `${home.origin}/${overSsh[2]}`
      : given;
  return isHttp(url) && new URL(url).origin === home.origin ? { ...outer, url } : { url: remoteOnly(url) };
}

/** A remote repository must not name a folder of this machine. */
function remoteOnly(url: string): string {
  if (REMOTE.test(url)) return url;
  throw invalid(`${url} is not a remote address`);
}
