import pLimit from "p-limit";
import type { Shell } from "../types.ts";
import type { ShellOptions } from "./process.ts";

/** Commands take turns, also across workspaces: scripts written for Updatecli share `/tmp` and `$HOME` freely. */
export function createShell(options: ShellOptions = {}): Shell {
  const inTurn = pLimit(1);
  return (command, root) => inTurn(async () => (await import("./process.ts")).runScript(command, root, options));
}
