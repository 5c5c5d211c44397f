/** The real checkout in which shell steps run, and what they change in it. */
import { chmod, lstat, mkdir, mkdtemp, readFile, realpath } from "node:fs/promises";
import { join } from "node:path";
import pLimit from "p-limit";
import { hasFault, invalid } from "../../base/errors.ts";
import type { GitContext, Mirror } from "../../clients/git/mirror.ts";
import type { CommandResult, Shell, ShellCommand } from "../types.ts";
import { readChanges } from "./changes.ts";
import { fillSubmodules } from "./submodules.ts";
import { type CheckoutState, checkOut } from "./work-tree.ts";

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
    try {
      const changes = await readChanges(mirror, root, index);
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
