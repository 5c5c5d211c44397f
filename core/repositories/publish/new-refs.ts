/** Creates the tags and branches that targets asked for. One that exists by now is left as it is. */

import { resolve } from "node:path";
import { BumplineError } from "../../base/errors.ts";
import { normalizeAddress } from "../../clients/git/address.ts";
import { gitText } from "../../clients/git/command.ts";
import { tagObject } from "../../clients/git/commits.ts";
import { gitOnRemote } from "../../clients/git/remote.ts";
import type { RefChange } from "../../model/git.ts";
import type { Publication } from "../../model/report.ts";
import type { Person } from "../../model/repository.ts";
import { pinnedState } from "../branch/state.ts";
import { authorOf } from "../commits/message.ts";
import type { RepositoryContext } from "../context.ts";
import { BranchMoved, missingBase } from "../errors.ts";
import { openGitRemote } from "../git-remote.ts";
import { moveOnce, type Remote } from "../remote.ts";
import type { Repository } from "../repository.ts";

const fullName = ({ type, name }: RefChange) => `refs/${type === "tag" ? "tags" : "heads"}/${name}`;

export async function createRefs(
  refs: RefChange[],
  repository: Repository | undefined,
  context: RepositoryContext,
  publication: Publication,
) {
  const tagger = authorOf(repository?.spec ?? {});
  const isWithheld = publication.result === "withheld" || !context.options.push || !context.options.commit;
  const outcome = publication.result === "published" ? publication.commit : undefined;
  for (const ref of refs) {
    if (isWithheld) {
      publication.result = "withheld";
      publication.notes.push(`the ${ref.type} ${ref.name} is not pushed`);
      continue;
    }
    const change = { ...ref, message: context.services.masker.mask(ref.message ?? "") };
    try {
      if (ref.place?.url) {
        const remote = await openGitRemote({ ...ref.place, url: ref.place.url }, context);
        await createRef(remote, change, await tipOf(remote, ref.from ?? "main"), tagger);
      } else if (repository && !ref.place) {
        await createRef(repository.remote, change, await startOf(ref, repository, outcome), tagger);
      } else await createInFolder(change, context, tagger);
      publication.result = "published";
      publication.notes.push(`pushed the ${ref.type} ${ref.name}`);
    } catch (error) {
      if (!(error instanceof BranchMoved)) throw error;
      publication.notes.push(`someone else has just made the ${ref.type} ${ref.name}, which is left as it is`);
    }
  }
}

/** Unless the target names a start, a tag marks the run's outcome, and a branch starts from the base. */
async function startOf({ type, from }: RefChange, repository: Repository, outcome: string | undefined) {
  const { remote, base, working } = repository;
  const branch = from ?? (type === "tag" ? working : base);
  if (outcome && branch === working) return outcome;
  if (from && from !== base) return tipOf(remote, from);
  const pinned = await pinnedState(repository);
  return branch === base ? pinned.base.sha : pinned.start.sha;
}

async function tipOf(remote: Remote, branch: string): Promise<string> {
  const tip = await remote.readRef(`refs/heads/${branch}`);
  if (tip) return tip;
  throw new BumplineError("not-found", `${remote.name} has no branch "${branch}": set sourcebranch to one that exists`);
}

async function createRef(remote: Remote, ref: RefChange, commit: string, tagger: Person): Promise<void> {
  const to = ref.type === "tag" ? await remote.tag(ref.name, commit, ref.message ?? "", tagger) : commit;
  await moveOnce(remote, fullName(ref), { to });
}

/** Pushes before it makes the local ref, which would keep the next run from repeating a failed push. */
async function createInFolder(ref: RefChange, context: RepositoryContext, tagger: Person): Promise<void> {
  const { services } = context;
  const cwd = resolve(services.workingDirectory ?? "", ref.place?.path ?? "");
  const git = (args: string[], options = {}) => gitText(services, args, { cwd, ...options });
  const commit = await git(["rev-parse", "--verify", "--end-of-options", `${ref.from ?? "HEAD"}^{commit}`]).catch(
    () => {
      throw missingBase(cwd, ref.from ?? "HEAD");
    },
  );
  const input = tagObject(ref.name, commit, ref.message ?? "", tagger, services.now());
  const object = ref.type === "tag" ? await git(["mktag"], { input }) : commit;
  const url = await git(["remote", "get-url", "--push", "origin"]);
  const address = normalizeAddress({ ...ref.place, url }, { ...services, workingDirectory: cwd });
  const push = ["push", "--quiet", "--no-follow-tags", "--", address.url, `${object}:${fullName(ref)}`];
  await gitOnRemote(services, address, push, { cwd });
  await git(["update-ref", fullName(ref), object, ""]);
}
