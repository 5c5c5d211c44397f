/** Creates the tags and branches that targets asked for. One that exists by now is left as it is. */
import { resolve } from "node:path";
import { BumplineError } from "../../base/errors.ts";
import type { Run } from "../../engine/types.ts";
import type { Publication } from "../../model/report.ts";
import type { Person, RefChange } from "../../model/repository.ts";
import { pinnedStanding } from "../branch/state.ts";
import { authorOf } from "../commits/message.ts";
import { missingBase } from "../errors.ts";
import { BranchMoved, moveOnce } from "../move.ts";
import type { Remote } from "../remote.ts";
import { type Repository, throughGit } from "../repository.ts";

const fullName = ({ type, name }: RefChange) => `refs/${type === "tag" ? "tags" : "heads"}/${name}`;

export async function createRefs(
  refs: RefChange[],
  repository: Repository | undefined,
  run: Run,
  publication: Publication,
) {
  const tagger = authorOf(repository?.spec ?? {});
  const isWithheld = publication.result === "withheld" || !run.options.push || !run.options.commit;
  const outcome = publication.result === "published" ? publication.commit : undefined;
  for (const ref of refs) {
    if (isWithheld) {
      publication.result = "withheld";
      publication.notes.push(`the ${ref.type} ${ref.name} is not pushed`);
      continue;
    }
    const change = { ...ref, message: run.services.masker.mask(ref.message ?? "") };
    try {
      if (ref.place?.url) {
        const remote = await throughGit({ ...ref.place, url: ref.place.url }, run);
        await createRef(remote, change, await tipOf(remote, ref.from ?? "main"), tagger);
      } else if (repository && !ref.place) {
        await createRef(repository.remote, change, await startOf(ref, repository, outcome), tagger);
      } else await createInFolder(change, run, tagger);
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
  const pinned = await pinnedStanding(repository);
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

/** The ref goes to `origin` first: were it here first, a failed push would never be made up for. */
async function createInFolder(ref: RefChange, run: Run, tagger: Person): Promise<void> {
  const [{ gitText }, { normalizeAddress, remoteOptions }, { tagObject }] = await Promise.all([
    import("../../clients/git/command.ts"),
    import("../../clients/git/address.ts"),
    import("../../clients/git/commits.ts"),
  ]);
  const { services } = run;
  const cwd = resolve(services.homeFolder ?? "", ref.place?.path ?? "");
  const git = (args: string[], options = {}) => gitText(services, args, { cwd, ...options });
  const commit = await git(["rev-parse", "--verify", "--end-of-options", `${ref.from ?? "HEAD"}^{commit}`]).catch(
    () => {
      throw missingBase(cwd, ref.from ?? "HEAD");
    },
  );
  const input = tagObject(ref.name, commit, ref.message ?? "", tagger, services.now());
  const object = ref.type === "tag" ? await git(["mktag"], { input }) : commit;
  const url = await git(["remote", "get-url", "--push", "origin"]);
  const address = normalizeAddress({ ...ref.place, url }, { ...services, homeFolder: cwd });
  await git(
    ["push", "--quiet", "--no-follow-tags", "--", address.url, `${object}:${fullName(ref)}`],
    await remoteOptions(address),
  );
  await git(["update-ref", fullName(ref), object, ""]);
}
