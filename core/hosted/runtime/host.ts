import { randomUUID } from "node:crypto";
import { mkdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { createShell } from "../../workspace/shell/index.ts";
import type { Host } from "../platform.ts";

export interface HostOptions {
  /** The process's environment. Of it, steps see only `PATH` and GitHub's addresses. */
  env: Environment;
  /** Where the scratch folder is made. Default: the system's folder for temporary files. */
  folder?: string;
  /** How its name starts. */
  prefix?: string;
  deadline?: number;
}

/** A host whose commands run as this process's user, with an empty home folder. `close` removes what they left. */
export function createHost({
  env,
  folder = tmpdir(),
  prefix = "bumpline-",
  deadline,
}: HostOptions): Host & { close(): Promise<void> } {
  const root = join(folder, prefix + randomUUID());
  const home = join(root, "user");
  let isUsed = false;
  return {
    env,
    tools: { PATH: env.PATH, HOME: home },
    async scratch() {
      isUsed = true;
      await mkdir(home, { recursive: true, mode: 0o700 });
      return root;
    },
    // A script may hold a secret, so whoever clears away the folders of a killed service must find it too.
    shell: createShell({ path: env.PATH, folderPrefix: `${root}-script-` }),
    deadline,
    // What cannot be removed, such as a read-only module cache, must not fail a run that is over.
    async close() {
      if (isUsed) await rm(root, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
    },
  };
}

export async function withHost<T>(options: HostOptions, work: (host: Host) => Promise<T>): Promise<T> {
  const host = createHost(options);
  try {
    return await work(host);
  } finally {
    await host.close();
  }
}
