import type { Branches, ScmSpec } from "../model/scm.ts";
import type { RepositoryContext } from "./context.ts";
import type { Forge } from "./forge.ts";
import type { Remote, Revision } from "./remote.ts";
import type { Snapshot } from "./snapshot.ts";

/** A connected scm, with the base and working branch of one pipeline id. */
export interface Repository extends Branches {
  /** See `workspaceKey`. */
  key: string;
  spec: ScmSpec;
  remote: Remote;
  /** Absent for a plain git remote. */
  forge?: Forge;
  context: RepositoryContext;
  filesAt(revision: Revision): Snapshot;
}
