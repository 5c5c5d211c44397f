/** The real checkout in which shell steps run, and what they change in it. */
import { chmod, lstat, mkdir, mkdtemp, readFile, readlink, realpath } from "node:fs/promises";
import { dirname, join } from "node:path";
import pLimit from "p-limit";
import { hasFault, invalid } from "../../base/errors.ts";
import type { GitContext, Mirror } from "../../clients/git/mirror.ts";
import type { ChangeSet, CommandResult, FileContent, Shell, ShellCommand } from "../types.ts";
import { fillSubmodules } from "./submodules.ts";
import { type CheckoutState, checkOut, inWorkTree } from "./work-tree.ts";

const MAX_CHANGED_BYTES = 256 * 1024 * 1024;

export type CheckoutContext = GitContext & { services: { shell: Shell } };

export async function runInCheckout(
  mirror: Mirror,
  state: CheckoutState & { submodules: boolean },
  command: ShellCommand,
  context: CheckoutContext,
): Promise<CommandResult> {
  // One checkout serves all of a repository's branches: switching is far cheaper than writing every file again.
  const { root, index, inTurn } = await context.shared(`checkout ${mirror.folder}`, async () => {
    const folder = await realpath(await mkdtemp(join(await context.services.scratch(), "checkout-")));
    await chmod(folder, 0o711);
    const root = join(folder, /([\w-][\w.-]*?)(\.git)?$/.exec(mirror.address.url)?.[1] ?? "repository");
    await mkdir(root);
    return { root, index: join(folder, ".index"), inTurn: pLimit(1) };
  });
  return inTurn(async () => {
    await checkOut(mirror, state, root, index);
    if (state.submodules) await fillSubmodules(mirror, state.head, root, context);
    await checkWorkdir(root, command.workdir);
    const outcome = await context.services.shell(command, root);
    const listed = await mirror.text(
      ["ls-files", "-z", "--modified", "--others", "--exclude-standard"],
      inWorkTree(root, index),
    );
    try {
      const changes = await readChanges(root, listed.split("\0"));
      // What another branch holds would otherwise be committed as if the command had written it.
      if (changes.size === 0 || !(await hasLeftBranch(root, state.working))) return { outcome, changes };
      throw invalid(`the command left the branch ${state.working}: have it switch back, or work in a clone of its own`);
    } catch (error) {
      if (!hasFault(error, "invalid")) throw error;
      return { outcome, changes: new Map(), unusable: error };
    }
  });
}

async function hasLeftBranch(root: string, branch: string): Promise<boolean> {
  const [file, expected] = [join(root, ".git/HEAD"), `ref: refs/heads/${branch}\n`];
  const stats = await lstat(file).catch(() => undefined);
  if (!stats?.isFile()) return false;
  return stats.size !== Buffer.byteLength(expected) || (await readFile(file, "utf8")) !== expected;
}

async function checkWorkdir(root: string, workdir = ""): Promise<void> {
  const folder = workdir.startsWith("/") ? workdir : join(root, workdir);
  const real = await realpath(folder).catch(() => root);
  if (!`${real}/`.startsWith(`${root}/`)) throw invalid(`the workdir ${workdir} leads out of the repository`);
}

async function readChanges(root: string, paths: string[]): Promise<ChangeSet> {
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
