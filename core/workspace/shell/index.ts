import { createQueue } from "../../base/queue.ts";
import type { Shell } from "../types.ts";

export interface ShellOptions {
  /** Runs commands as this user, and leaves none of a command's process group behind. */
  user?: { uid: number; gid: number };
  /** Where to find a shell that is given by name; by default the command's own `PATH`. */
  path?: string;
  /** How the path of a script's own folder starts. Default: `bumpline-shell-` among the temporary files. */
  folderPrefix?: string;
}

/** Commands take turns, also across workspaces: scripts written for Updatecli share `/tmp` and `$HOME` freely. */
export function createShell(options: ShellOptions = {}): Shell {
  const inTurn = createQueue();
  return (command, root) => inTurn(async () => (await import("./process.ts")).runScript(command, root, options));
}
