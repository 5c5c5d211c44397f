/**
 * GitHub signs only commits that it adds to a branch, so they are made on a staging branch. That is deleted before the
 * working branch moves: a run that dies leaves work to do, and the run that does it takes the staging branch over.
 */

import * as z from "zod";
import { hasFault, isPermanent, isTransient } from "../../base/errors.ts";
import { checked } from "../../catalogs/github/replies.ts";
import type { Draft } from "../../model/repository.ts";
import { branchesOf } from "../../model/scm.ts";
import { shortHash } from "../commits/trailers.ts";
import { BranchMoved, RefRefused } from "../errors.ts";
import type { Revision } from "../remote.ts";
import { forceRef, moveRef, readRef } from "./refs.ts";
import { objectId, type Session } from "./session.ts";
import { permissionFor, refusalIn } from "./writes.ts";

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
  // Named like a working branch, so that the rules which let one through let this through too.
  const spec = { ...session.spec, kind: "github", workingbranch: true } as const;
  let staging = branchesOf(spec, `staging-${shortHash(working)}`).working;
  let head = parent;
  try {
    staging = await startBranch(session, staging, parent.sha);
    for (const draft of drafts) head = await addCommit(session, staging, head, draft);
  } catch (error) {
    // A racing run that has taken the staging branch over deletes it too.
    if (hasFault(error, "conflict", "not-found")) throw new BranchMoved(`${working} of ${session.name}`, error);
    if (!isTransient(error) && (await readRef(session, `refs/heads/${staging}`))) await removeBranch(session, staging);
    throw error;
  }
  // The first release gave the staging branch this name, and a run of it that died may have left one.
  const former = `bumpline-staging-${shortHash(working)}`;
  if (await readRef(session, `refs/heads/${former}`)) await removeBranch(session, former);
  return { ...head, note: await removeBranch(session, staging) };
}

/** Gives the name of a branch at `commit`: `usual`, unless an old branch has it and a rule forbids resetting that. */
async function startBranch(session: Session, usual: string, commit: string, name = usual): Promise<string> {
  const ref = `refs/heads/${name}`;
  const old = await readRef(session, ref);
  if (!old) await moveRef(session, ref, { to: commit });
  if (!old || old === commit) return name;
  try {
    await forceRef(session, ref, commit);
    return name;
  } catch (error) {
    if (!(error instanceof RefRefused)) throw error;
    return startBranch(session, usual, commit, `${usual}-${shortHash(name + commit)}`);
  }
}

/** Gives a note if the branch stays. A new ruleset restricts deletions by default. */
async function removeBranch(session: Session, name: string): Promise<string | undefined> {
  try {
    await forceRef(session, `refs/heads/${name}`, undefined);
    return undefined;
  } catch (error) {
    if (!isPermanent(error)) throw error;
    if (error.fault === "conflict") return undefined;
    const words = error instanceof RefRefused ? error.words : (refusalIn(error)?.detail ?? error.message);
    return `the staging branch ${name} stays, since GitHub refuses to delete it: ${words}`;
  }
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
