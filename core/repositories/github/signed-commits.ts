/**
 * GitHub signs only commits that it adds to a branch, so they are made on a staging branch. That is deleted before the
 * working branch moves: a run that dies leaves work to do, and the run that does it takes the staging branch over.
 */
import * as z from "zod";
import { hasFault } from "../../base/errors.ts";
import { checked } from "../../catalogs/github/replies.ts";
import type { Draft } from "../../model/repository.ts";
import { shortHash } from "../commits/trailers.ts";
import { BranchMoved } from "../errors.ts";
import type { Revision } from "../remote.ts";
import { forceRef, moveRef, readRef } from "./refs.ts";
import { objectId, permissionFor, type Session } from "./session.ts";

const COMMIT_ON_BRANCH = `mutation ($input: CreateCommitOnBranchInput!) {
  createCommitOnBranch(input: $input) { commit { oid tree { oid } } }
}`;

const signed = z.object({
  createCommitOnBranch: z.object({ commit: z.object({ oid: objectId, tree: z.object({ oid: objectId }) }) }),
});

/** GitHub's signed commits have no file modes. */
export function canBeSigned({ files }: Draft): boolean {
  return files.every(({ before, after }) => !after || [after, before ?? after].every(({ mode }) => mode === "100644"));
}

export async function commitSigned(session: Session, parent: Revision, drafts: Draft[], working: string) {
  const staging = `bumpline-staging-${shortHash(working)}`;
  const ref = `refs/heads/${staging}`;
  const remove = () =>
    forceRef(session, ref, undefined).catch((error) => {
      if (!hasFault(error, "conflict")) throw error;
    });
  let head = parent;
  try {
    if (await readRef(session, ref)) await forceRef(session, ref, parent.sha);
    else await moveRef(session, ref, { to: parent.sha });
    for (const draft of drafts) head = await addCommit(session, staging, head, draft);
  } catch (error) {
    // A racing run that has taken the staging branch over deletes it too.
    if (hasFault(error, "conflict", "not-found")) throw new BranchMoved(`${working} of ${session.name}`, error);
    if (await readRef(session, ref)) await remove();
    throw error;
  }
  await remove();
  return head;
}

async function addCommit(session: Session, branchName: string, parent: Revision, draft: Draft): Promise<Revision> {
  const [headline, ...body] = draft.message.trimEnd().split("\n");
  const additions = draft.files.flatMap(({ path, after }) =>
    after ? [{ path, contents: Buffer.from(after.bytes).toString("base64") }] : [],
  );
  const input = {
    branch: { repositoryNameWithOwner: session.name, branchName },
    expectedHeadOid: parent.sha,
    message: { headline, body: body.join("\n").trimStart() },
    fileChanges: { additions, deletions: draft.files.flatMap(({ path, after }) => (after ? [] : [{ path }])) },
  };
  const reply = await session.write(permissionFor(draft), () => session.github.graphql(COMMIT_ON_BRANCH, { input }));
  const { oid, tree } = checked(signed, reply, "new commit").createCommitOnBranch.commit;
  return { sha: oid, tree: tree.oid };
}
