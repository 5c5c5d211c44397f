import type { GitAddress } from "../clients/git/address.ts";
import type { Branches } from "../clients/git/ref-name.ts";
import type { Draft, Person } from "../model/repository.ts";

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

/** A working branch beside its base. */
export interface Lead {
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

export interface Survey {
  base: Revision;
  /** Absent when there is no working branch, yet or at all. */
  branch?: Lead;
}

export interface TreeEntry {
  mode: string;
  sha: string;
}

/** A repository on GitHub's API or behind git. All that decides what to publish is written once, over this. */
export interface Remote {
  /** For people; without credentials. */
  name: string;
  address: GitAddress;
  survey(branches: Branches): Promise<Survey>;
  /** `commit` is one that holds the object. */
  readTree(sha: string, commit: string): Promise<Map<string, TreeEntry>>;
  readBlob(sha: string, commit: string): Promise<Uint8Array>;
  /** A plain file's bytes in one step, where that is cheaper. Undefined says nothing. */
  peek?(commit: string, path: string): Promise<Uint8Array | undefined>;
  /** Makes commits that no branch leads to yet, and gives the last. */
  commit(parent: Revision, drafts: Draft[], branch: string): Promise<Revision & { note?: string }>;
  /** What a full ref name points at now. */
  readRef(ref: string): Promise<string | undefined>;
  /** Refuses unless the ref is still at `from`. No `from` creates it, and no `to` deletes it. */
  moveRef(ref: string, move: { from?: string; to?: string; rewrites?: boolean }): Promise<void>;
  /** Makes an annotated tag's object. */
  tag(name: string, commit: string, message: string, tagger: Person): Promise<string>;
}
