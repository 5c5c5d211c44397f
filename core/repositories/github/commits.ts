import { isUtf8 } from "node:buffer";
import * as z from "zod";
import type { Draft, Person } from "../../model/repository.ts";
import { foldersAbove } from "../../workspace/staged.ts";
import type { FileMode } from "../../workspace/types.ts";
import type { Revision } from "../remote.ts";
import { dataOf, objectId, type Session } from "./session.ts";
import { canBeSigned, commitSigned } from "./signed-commits.ts";
import { permissionFor } from "./writes.ts";

/** Text is sent in the tree's own request up to this size in all, which saves a write for each file. */
const MAX_INLINE_BYTES = 4 * 1024 * 1024;
const UNSIGNED_NOTE =
  "GitHub's signed commits cannot hold executables or links, so these are signed only for an App's token";

const created = z.object({ sha: objectId });

export async function createCommits(session: Session, parent: Revision, drafts: Draft[], branch: string) {
  const signedByGitHub = session.spec.commitusingapi ?? false;
  if (signedByGitHub && drafts.every(canBeSigned)) return commitSigned(session, parent, drafts, branch);
  let head = parent;
  for (const draft of drafts) head = await commitData(session, head, draft, signedByGitHub);
  return { ...head, ...(signedByGitHub && { note: UNSIGNED_NOTE }) };
}

export async function createTag(session: Session, tag: string, object: string, message: string, tagger: Person) {
  const request = { ...session.repo, tag, object, message: `${message.trimEnd()}\n`, tagger: { ...tagger } };
  const call = () => session.github.rest.git.createTag({ ...request, type: "commit" });
  return (await dataOf(session.write("contents", call), created, "new tag")).sha;
}

async function commitData(session: Session, parent: Revision, draft: Draft, asTokenOwner: boolean): Promise<Revision> {
  const { github, repo } = session;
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
      const blob = { ...repo, content: bytes.toString("base64"), encoding: "base64" };
      entries.push({ ...entry, sha: await send(() => github.rest.git.createBlob(blob), "new blob") });
    }
  }
  const tree =
    entries.length === 0
      ? parent.tree
      : await send(() => github.rest.git.createTree({ ...repo, base_tree: parent.tree, tree: entries }), "new tree");
  const identity = !asTokenOwner && { author: { ...draft.author }, committer: { ...draft.author } };
  const commit = { ...repo, message: draft.message, tree, parents: [parent.sha], ...identity };
  return { sha: await send(() => github.rest.git.createCommit(commit), "new commit"), tree };
}
