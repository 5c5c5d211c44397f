import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../../../core/base/environment.ts";
import type { Masker } from "../../../core/base/text/masker.ts";
import { WriteBudgets } from "../../../core/clients/github/write-budget.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import type { Services } from "../../../core/engine/types.ts";
import { folderTree } from "../../../core/workspace/folder.ts";
import { createShell } from "../../../core/workspace/shell/index.ts";
import { settingsReader } from "../settings.ts";

/** GitHub limits a token, however many runs of this process use it. */
const writeBudgets = new WriteBudgets();

/** A run in the user's own folder, with the user's own rights. `close` removes its checkouts. */
export function localServices(folder: string, env: Environment, masker: Masker): Services & { close(): void } {
  const shell = createShell({ path: env.PATH });
  let scratch: string | undefined;
  const close = () => {
    process.off("exit", close);
    if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  };
  process.once("exit", close);
  return {
    http: createHttpClient({ env }),
    env,
    processEnv: env,
    openWorkingTree: async () => folderTree(folder, shell),
    workingDirectory: folder,
    async scratch() {
      scratch ??= mkdtempSync(join(tmpdir(), "bumpline-"));
      return scratch;
    },
    shell,
    readSettings: settingsReader(folder, env),
    masker,
    now: Date.now,
    sleep: (ms) => new Promise((wake) => setTimeout(wake, ms)),
    writeBudgets,
    close,
  };
}
