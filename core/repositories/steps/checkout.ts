import { writeCommits } from "../../clients/git/commits.ts";
import { Mirror } from "../../clients/git/mirror.ts";
import { runInCheckout } from "../../workspace/checkout/index.ts";
import type { ChangeSet, ShellCommand } from "../../workspace/types.ts";
import type { BranchState } from "../branch/state.ts";
import { authorOf } from "../commits/message.ts";
import { refspecOf } from "../git-remote.ts";
import type { Repository } from "../repository.ts";

/** Turns a pinned commit and a change set into a real checkout, and runs a command there. */
export async function runOnBranch(
  repository: Repository,
  state: BranchState,
  command: ShellCommand,
  changes: ChangeSet,
) {
  const { spec, context, base, working } = repository;
  const mirror = await cloneOf(repository, state);
  // Scripts find their own edits with `git diff`, so those of earlier targets are committed.
  const files = [...changes].map(([path, after]) => ({ path, before: null, after }));
  const earlier = files.length > 0 ? [{ message: "Earlier targets\n", author: authorOf(spec), files }] : [];
  const head = await writeCommits(mirror, state.start.sha, earlier);
  const stage = { base, working, head, baseCommit: state.base.sha, submodules: spec.submodules ?? true };
  return runInCheckout(mirror, stage, command, context);
}

/** As much history as the scm asks for: by default all of it, with tags, since scripts call `git describe`. */
export async function cloneOf({ remote, spec, base, context }: Repository, state: BranchState): Promise<Mirror> {
  const mirror = await Mirror.open(remote.address, context);
  const refspecs = spec.singlebranch ? [refspecOf(base)] : [refspecOf("*"), "+refs/tags/*:refs/tags/*"];
  await context.shared(`clone ${mirror.folder} ${refspecs} ${spec.depth}`, () =>
    mirror.inTurn(() => mirror.fetch(refspecs, spec.depth)),
  );
  for (const { sha } of [state.base, state.start]) await mirror.inTurn(() => mirror.ensureCommit(sha));
  return mirror;
}
