import type { Environment } from "../base/environment.ts";
import type { Masker } from "../base/text/masker.ts";
import type { GitContext, GitServices } from "../clients/git/mirror.ts";
import type { WriteBudgets } from "../clients/github/write-budget.ts";
import type { HttpClient } from "../clients/http/types.ts";
import type { Shell } from "../workspace/types.ts";

/** What reading and publishing a repository need from their caller. */
export interface RepositoryContext extends GitContext {
  services: RepositoryServices;
  options: { commit: boolean; push: boolean; cleanGitBranches?: boolean; disableChangelog?: boolean; runUrl?: string };
  /** Computes a JSON value once for all the processes of a run. */
  journal: { once<T>(key: string, compute: () => Promise<T>): Promise<T> };
}

export interface RepositoryServices extends GitServices {
  http: HttpClient;
  env: Environment;
  shell: Shell;
  masker: Masker;
  readSettings(path: string): Promise<Uint8Array | undefined>;
  /** Shared with other runs. By default, a run counts only its own writes. */
  writeBudgets?: WriteBudgets;
  sleep(ms: number): Promise<void>;
  /** Epoch milliseconds. Rather than wait past it, publishing throws `rate-limited` with `retryAt`, to be resumed. */
  deadline?: number;
}
