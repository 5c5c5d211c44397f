import { isUtf8 } from "node:buffer";
import * as z from "zod";
import { checked } from "../../tags/replies.ts";
import { type FileChange, foldersAbove } from "../../workspace/draft.ts";
import type { FileMode } from "../../workspace/types.ts";
import type { Remote, Revision } from "../remote.ts";
import { shortHash } from "../trailers.ts";
import type { Draft } from "../types.ts";
import { forceRef, moveRef, readRef } from "./refs.ts";
import { dataOf, type Permission, type Session } from "./session.ts";
import { objectId } from "./survey.ts";

/** Text rides in the tree's own request up to this size in all, which saves a write for each file. */
const MAX_INLINE_BYTES = 4 * 1024 * 1024;
const COMMIT_ON_BRANCH = `mutation ($input: CreateCommitOnBranchInput!) {
  createCommitOnBranch(input: $input) { commit { oid tree { oid } } }
}`;

export const created = z.object({ sha: objectId });
const signed = z.object({
  createCommitOnBranch: z.object({ commit: z.object({ oid: objectId, tree: z.object({ oid: objectId }) }) }),
});

export function committer(session: Session, signedByGitHub: boolean): Remote["commit"] {
  return async (parent, drafts, branch) => {
    const isPlain = ({ before, after }: FileChange) =>
      !after || (after.mode === "100644" && (before ?? after).mode === after.mode);
    if (signedByGitHub && drafts.every(({ files }) => files.every(isPlain))) {
      return commitSigned(session, parent, drafts, branch);
    }
    let head = parent;
    for (const draft of drafts) head = await commitData(session, head, draft, signedByGitHub);
    const note =
      "GitHub's signed commits cannot hold executables or links, so these are signed only for an App's token";
    return { ...head, ...(signedByGitHub && { note }) };
  };
}

function permissionFor({ files }: Draft): Permission {
  const isWorkflow = files.some(({ path }) => path.startsWith(".github/workflows/"));
  return isWorkflow ? "contents: write and workflows: write" : "contents: write";
}

async function commitData(session: Session, parent: Revision, draft: Draft, asTokenOwner: boolean): Promise<Revision> {
  const { github, at } = session;
  const send = async (call: () => Promise<{ data: unknown }>, what: string) =>
    (await dataOf(session.write(permissionFor(draft), call), created, what)).sha;
  const entries: { path: string; mode: FileMode; type: "blob"; sha?: string | null; content?: string }[] = [];
  let room = MAX_INLINE_BYTES;
  const written = new Set(draft.files.flatMap(({ path, after }) => (after ? [path] : [])));
  for (const { path, before, after } of draft.files) {
    // A file that takes a folder's place removes what was in it.
    if (foldersAbove(path).some((folder) => written.has(folder))) continue;
    const entry = { path, mode: (after ?? before)?.mode ?? "100644", type: "blob" } as const;
    const bytes = after && Buffer.from(after.bytes);
    if (!bytes) entries.unshift({ ...entry, sha: null });
    else if (bytes.length > 0 && bytes.length <= room && isUtf8(bytes) && !bytes.includes(0)) {
      room -= bytes.length;
      entries.push({ ...entry, content: bytes.toString() });
    } else {
      const blob = { ...at, content: bytes.toString("base64"), encoding: "base64" };
      entries.push({ ...entry, sha: await send(() => github.rest.git.createBlob(blob), "new blob") });
    }
  }
  const tree =
    entries.length === 0
      ? parent.tree
      : await send(() => github.rest.git.createTree({ ...at, base_tree: parent.tree, tree: entries }), "new tree");
  const identity = !asTokenOwner && { author: { ...draft.author }, committer: { ...draft.author } };
  const commit = { ...at, message: draft.message, tree, parents: [parent.sha], ...identity };
  return { sha: await send(() => github.rest.git.createCommit(commit), "new commit"), tree };
}

/**
 * GitHub signs only commits that it adds to a branch, so they are made on a staging branch. That is deleted before the
 * working branch moves: a run that dies leaves work to do, and the run that does it takes the staging branch over.
 */
async function commitSigned(session: Session, parent: Revision, drafts: Draft[], branch: string): Promise<Revision> {
  const branchName = `bumpline-staging-${shortHash(branch)}`;
  const ref = `refs/heads/${branchName}`;
  if (await readRef(session, ref)) await forceRef(session, ref, parent.sha);
  else await moveRef(session, ref, { to: parent.sha });
  let head = parent;
  try {
    for (const draft of drafts) {
      const [headline, ...body] = draft.message.trimEnd().split("\n");
      const additions = draft.files.flatMap(({ path, after }) =>
        after ? [{ path, contents: Buffer.from(after.bytes).toString("base64") }] : [],
      );
      const input = {
        branch: { repositoryNameWithOwner: session.name, branchName },
        expectedHeadOid: head.sha,
        message: { headline, body: body.join("\n").trimStart() },
        fileChanges: { additions, deletions: draft.files.flatMap(({ path, after }) => (after ? [] : [{ path }])) },
      };
      const reply = await session.write(permissionFor(draft), () =>
        session.github.graphql(COMMIT_ON_BRANCH, { input }),
      );
      const { oid, tree } = checked(signed, reply, "new commit").createCommitOnBranch.commit;
      head = { sha: oid, tree: tree.oid };
    }
  } finally {
    if (await readRef(session, ref)) await forceRef(session, ref, undefined);
  }
  return head;
}
