import { createHash } from "node:crypto";
import { posix } from "node:path";
import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import type { GitAddress } from "../../clients/git/address.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import type { Remote, TreeEntry } from "../remote.ts";
import { dataOf, objectId, type Session } from "./session.ts";

const tree = z.object({
  tree: z.array(z.object({ path: z.string(), mode: z.string(), sha: objectId })),
  truncated: z.boolean().optional(),
});
const blob = z.object({ content: z.string() });
const plainFile = z.object({
  type: z.literal("file"),
  encoding: z.literal("base64"),
  content: z.string(),
  sha: objectId,
});

function blobId(bytes: Uint8Array): string {
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

function treesById(root: string, entries: z.infer<typeof tree>["tree"]): Map<string, Map<string, TreeEntry>> {
  const folders = [{ path: ".", sha: root }, ...entries.filter(({ mode }) => /^0?40000$/.test(mode))];
  const byPath = new Map(folders.map(({ path }) => [path, new Map<string, TreeEntry>()]));
  for (const { path, mode, sha } of entries) byPath.get(posix.dirname(path))?.set(posix.basename(path), { mode, sha });
  return new Map(folders.map(({ path, sha }) => [sha, byPath.get(path) ?? new Map()]));
}

/** Reads one folder or file at a time, so the cost follows what is read and not the repository's size. */
export function objectReader(
  session: Session,
  address: GitAddress,
): Pick<Remote, "readTree" | "readTrees" | "readBlob" | "peek"> {
  const { github, repo, name, endpoints, context } = session;
  const once = <T>(key: string, read: () => Promise<T>) =>
    context.shared(`object ${endpoints.apiUrl} ${name} ${key}`, read);
  return {
    async readTree(sha, commit) {
      const found = await dataOf(github.rest.git.getTree({ ...repo, tree_sha: sha }), tree, "tree");
      // An entry left out would read as a missing file, which a target could then overwrite.
      if (found.truncated) {
        const { openGitRemote } = await import("../git-remote.ts");
        return (await openGitRemote(address, context)).readTree(sha, commit);
      }
      return new Map(found.tree.map(({ path, mode, sha }) => [path, { mode, sha }]));
    },
    async readTrees(root) {
      const asked = github.rest.git.getTree({ ...repo, tree_sha: root, recursive: "1" });
      // This only saves requests: a lasting fault shows again when one folder is read.
      const found = await dataOf(asked, tree, "tree").catch(() => undefined);
      return found && !found.truncated ? treesById(root, found.tree) : new Map();
    },
    readBlob: (sha) =>
      once(sha, async () => {
        const { content } = await dataOf(github.rest.git.getBlob({ ...repo, file_sha: sha }), blob, "blob");
        const bytes = Buffer.from(content, "base64");
        if (blobId(bytes) !== sha) throw new BumplineError("bad-reply", `GitHub sent a damaged file from ${name}`);
        return bytes;
      }),
    peek: (commit, path) =>
      once(`${commit}:${path}`, async () => {
        const url = `/repos/{owner}/{repo}/contents/${path.split("/").map(encodeURIComponent).join("/")}`;
        const reply = await github.request({ method: "GET", url, ...repo, ref: commit }).catch((error) => {
          if (hasStatus(error, 403, 404) && error.fault !== "rate-limited") return undefined;
          throw error;
        });
        // Large files, links and folders come in other forms; and GitHub converts some encodings, as the id shows.
        const file = plainFile.safeParse(reply?.data).data;
        const bytes = file && Buffer.from(file.content, "base64");
        return bytes && blobId(bytes) === file.sha ? once(file.sha, async () => bytes) : undefined;
      }),
  };
}
