import type { Asset } from "../model/catalog.ts";
import type { LeftOut } from "../versions/left-out.ts";

export interface Explanation {
  /** The next best, in order. */
  runnersUp: { tag: string; version: string }[];
  leftOut: LeftOut[];
}

export interface Answer {
  /** `OWNER/REPO`, a git address, or a package's `TYPE:NAME`. */
  repository: string;
  tag: string;
  version: string;
  /** The tag's commit. Null for a package, and for a release whose tag does not exist yet or could not be read. */
  sha: string | null;
  /** When the upstream last confirmed the list, in ISO 8601. */
  fetchedAt: string;
  stale: boolean;
  /** Says when the answer may not be the one that was wanted. */
  hint?: string;
  /** For a release: whether GitHub flags it as a prerelease. */
  prerelease?: boolean;
  /** The files that `asset` matches. */
  assets?: Asset[];
  explanation?: Explanation;
}
