import { writeCommits } from "../../clients/git/commits.ts";
import { Mirror } from "../../clients/git/mirror.ts";
import { runInCheckout } from "../../workspace/checkout/index.ts";
import type { ChangeSet, ShellCommand } from "../../workspace/types.ts";
import type { Standing } from "../branch/state.ts";
import { authorOf } from "../commits/message.ts";
import { refspecOf } from "../git-remote.ts";
import type { Repository } from "../repository.ts";

/** Turns a pinned commit and a change set into a real checkout, and runs a command there. */
export async function runOnBranch(
  repository: Repository,
  standing: Standing,
  command: ShellCommand,
  changes: ChangeSet,
) {
  const { spec, run, base, working } = repository;
  const mirror = await cloneOf(repository, standing);
  // Scripts find their own edits with `git diff`, so those of earlier targets are committed.
  const files = [...changes].map(([path, after]) => ({ path, before: null, after }));
  const earlier = files.length > 0 ? [{ message: "Earlier targets\n", author: authorOf(spec), files }] : [];
  const head = await writeCommits(mirror, standing.start.sha, earlier);
  const stage = { base, working, head, baseCommit: standing.base.sha, submodules: spec.submodules ?? true };
  return runInCheckout(mirror, stage, command, run);
}

/** As much history as the scm asks for: by default all of it, with tags, since scripts call `git describe`. */
export async function cloneOf({ remote, spec, base, run }: Repository, standing: Standing): Promise<Mirror> {
  const mirror = await Mirror.open(remote.address, run);
  const refspecs = spec.singlebranch ? [refspecOf(base)] : [refspecOf("*"), "+refs/tags/*:refs/tags/*"];
  await run.shared(`clone ${mirror.folder} ${refspecs} ${spec.depth}`, () =>
    mirror.inTurn(() => mirror.fetch(refspecs, spec.depth)),
  );
  for (const { sha } of [standing.base, standing.start]) await mirror.inTurn(() => mirror.need(sha));
  return mirror;
}
