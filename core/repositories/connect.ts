import { invalid } from "../base/errors.ts";
import { isRefName } from "../clients/git/ref-name.ts";
import type { Scm } from "../model/pipeline.ts";
import { branchesOf, needsGit, type ScmSpec, specOf, workspaceKey } from "../model/scm.ts";
import type { RepositoryContext } from "./context.ts";
import type { Remote, Revision } from "./remote.ts";
import type { Repository } from "./repository.ts";
import { Snapshot } from "./snapshot.ts";

/** Each forge's folder, by its scm kind. */
const FORGES = {
  github: () => import("./github/index.ts"),
};

/** Makes no request yet, except to log in as an App. With `useGit`, a forge's commits go through git, not its API. */
export async function connectRepository(
  scm: Scm,
  pipelineId: string,
  context: RepositoryContext,
  useGit = needsGit(scm),
): Promise<Repository> {
  const spec = specOf(scm);
  const branches = branchesOf(spec, pipelineId);
  const bad = Object.values(branches).find((name) => !isRefName(name));
  if (bad !== undefined)
    throw invalid(`git allows no branch named "${bad}": change the scm's branch or the pipelineid`);

  const { remote, forge } = await connect(spec, context, useGit);
  const filesAt = (revision: Revision) => new Snapshot(remote, revision, context.shared);
  return { ...branches, key: workspaceKey(scm, pipelineId), spec, remote, forge, context, filesAt };
}

async function connect(spec: ScmSpec, context: RepositoryContext, useGit: boolean) {
  const overGit = async (address: Remote["address"]) =>
    (await import("./git-remote.ts")).openGitRemote(address, context);
  if (spec.kind === "git") return { remote: await overGit(spec) };
  const forge = await (await FORGES[spec.kind]()).connect(spec, context);
  const { address, name } = forge.remote;
  return { forge, remote: useGit ? { ...(await overGit(address)), name } : forge.remote };
}
