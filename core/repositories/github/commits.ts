import { isUtf8 } from "node:buffer";
import * as z from "zod";
import type { Draft } from "../../model/repository.ts";
import { foldersAbove } from "../../workspace/staged.ts";
import type { FileMode } from "../../workspace/types.ts";
import type { Remote, Revision } from "../remote.ts";
import { objectId } from "./branches.ts";
import { dataOf, permissionFor, type Session } from "./session.ts";
import { canBeSigned, commitSigned } from "./signed-commits.ts";

/** Text rides in the tree's own request up to this size in all, which saves a write for each file. */
const MAX_INLINE_BYTES = 4 * 1024 * 1024;
const UNSIGNED_NOTE =
  "GitHub's signed commits cannot hold executables or links, so these are signed only for an App's token";

export const created = z.object({ sha: objectId });

export function committer(session: Session, signedByGitHub: boolean): Remote["commit"] {
  return async (parent, drafts, branch) => {
    if (signedByGitHub && drafts.every(canBeSigned)) return commitSigned(session, parent, drafts, branch);
    let head = parent;
    for (const draft of drafts) head = await commitData(session, head, draft, signedByGitHub);
    return { ...head, ...(signedByGitHub && { note: UNSIGNED_NOTE }) };
  };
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
