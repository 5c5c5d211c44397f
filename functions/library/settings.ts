import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { Environment } from "../../core/base/environment.ts";

/** Reads the user's own settings files, such as `~/.npmrc`. A relative path starts at `folder`. */
export function settingsReader(folder: string, env: Environment): (path: string) => Promise<Uint8Array | undefined> {
  return (path) => {
    const expanded = path.replace(/^~(?=\/)/, () => env.HOME ?? "~");
    return readFile(resolve(folder, expanded)).catch(() => undefined);
  };
}
