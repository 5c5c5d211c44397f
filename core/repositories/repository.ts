import { invalid } from "../base/errors.ts";
import { type Branches, branchesOf, isRefName } from "../clients/git/ref-name.ts";
import type { Run } from "../engine/types.ts";
import type { Scm } from "../model/pipeline.ts";
import { needsGit, type ScmSpec, specOf, workspaceKey } from "../model/scm.ts";
import type { Session } from "./github/session.ts";
import type { Remote, Revision } from "./remote.ts";
import { Snapshot } from "./snapshot.ts";

/** An scm, connected, with the branches of one pipeline id. */
export interface Repository extends Branches {
  key: string;
  spec: ScmSpec;
  remote: Remote;
  /** Only for the `github` kind. */
  session?: Session;
  run: Run;
  filesAt(revision: Revision): Snapshot;
}

/** Makes no request yet, except to log in as an App. */
export async function connectRepository(
  scm: Scm,
  pipelineId: string,
  run: Run,
  useGit = needsGit(scm),
): Promise<Repository> {
  const spec = specOf(scm);
  const branches = branchesOf(spec, pipelineId);
  const bad = Object.values(branches).find((name) => !isRefName(name));
  if (bad !== undefined)
    throw invalid(`git allows no branch named "${bad}": change the scm's branch or the pipelineid`);

  let session: Session | undefined;
  let remote: Remote;
  if (spec.kind === "git") remote = await throughGit(spec, run);
  else {
    const [{ openSession }, { githubRemote }] = await Promise.all([
      import("./github/session.ts"),
      import("./github/index.ts"),
    ]);
    session = await openSession(spec, run);
    remote = githubRemote(session, spec.commitusingapi ?? false);
    if (useGit) remote = { ...(await throughGit(remote.address, run)), name: remote.name };
  }
  const filesAt = (revision: Revision) => new Snapshot(remote, revision, run);
  return { ...branches, key: workspaceKey(scm, pipelineId), spec, remote, session, run, filesAt };
}

export async function throughGit(address: Remote["address"], run: Run): Promise<Remote> {
  const [{ Mirror }, { gitRemote }] = await Promise.all([
    import("../clients/git/mirror.ts"),
    import("./git-remote.ts"),
  ]);
  return gitRemote(await Mirror.open(address, run));
}
