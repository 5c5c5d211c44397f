import type { GitAddress } from "../clients/git/address.ts";
import type { Draft, Person } from "../model/repository.ts";
import type { Branches } from "../model/scm.ts";
import { BranchMoved } from "./errors.ts";

export interface Revision {
  sha: string;
  tree: string;
}

export interface Commit extends Revision {
  message: string;
  author: Person;
  committer: Person;
  /** ISO 8601, where the remote tells. */
  authoredAt?: string;
  committedAt?: string;
  isMerge: boolean;
}

/** A working branch, compared with its base. */
export interface WorkingBranch {
  head: Revision;
  /** The newest commit that both have. */
  fork: Revision;
  /** What only the working branch has, oldest first. */
  commits: Commit[];
  /** False when there are more commits than were listed. */
  isWhole: boolean;
  /** One file that the branch edits, where that costs nothing to learn. */
  sample?: string;
}

export interface BranchComparison {
  base: Revision;
  /** Absent when there is no working branch, yet or at all. */
  branch?: WorkingBranch;
}

export interface TreeEntry {
  mode: string;
  sha: string;
}

/** No `from` creates the ref, and no `to` deletes it. */
export interface RefMove {
  from?: string;
  to?: string;
  /** Not a fast-forward. */
  rewrites?: boolean;
}

/** A repository's commits and refs, through git or a forge's API. */
export interface Remote {
  /** For people; without credentials. */
  name: string;
  address: GitAddress;
  compareBranches(branches: Branches): Promise<BranchComparison>;
  /** `commit` is one that holds the object. */
  readTree(sha: string, commit: string): Promise<Map<string, TreeEntry>>;
  /** A tree and all below it, by id, in one request. Empty when that is too much to ask. */
  readTrees?(sha: string): Promise<Map<string, Map<string, TreeEntry>>>;
  readBlob(sha: string, commit: string): Promise<Uint8Array>;
  /** A plain file's bytes in one step, where that is cheaper. Undefined means: use `readTree` and `readBlob`. */
  peek?(commit: string, path: string): Promise<Uint8Array | undefined>;
  /** Makes commits that no branch leads to yet, and gives the last. */
  commit(parent: Revision, drafts: Draft[], branch: string): Promise<Revision & { note?: string }>;
  /** What a full ref name points at now. */
  readRef(ref: string): Promise<string | undefined>;
  /** Refuses unless the ref is still at `from`. */
  moveRef(ref: string, move: RefMove): Promise<void>;
  /** Makes an annotated tag's object. */
  tag(name: string, commit: string, message: string, tagger: Person): Promise<string>;
}

/** A refusal or a lost reply does not say where the ref is now, so it is looked up rather than written again. */
export async function moveOnce(remote: Remote, ref: string, move: RefMove): Promise<void> {
  try {
    await remote.moveRef(ref, move);
  } catch (error) {
    const now = await remote.readRef(ref).catch(() => Promise.reject(error));
    if (now !== move.to) throw now === move.from ? error : new BranchMoved(`${ref} of ${remote.name}`, error);
  }
}
