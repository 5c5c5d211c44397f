/** Blobs and secrets as files that only the user can read. */
import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import * as fs from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { BumplineError, codeOf, messageOf } from "../../core/base/errors.ts";
import type { Blobs, Secrets } from "../../core/hosted/platform.ts";

/** These files are small, and reading one at once costs a tenth of four trips through the thread pool. */
export async function readIfThere(file: string): Promise<Buffer | undefined> {
  try {
    return readFileSync(file);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw new BumplineError("unavailable", `cannot read ${file}: ${messageOf(error)}`, { cause: error });
  }
}

/** Atomic: the file is written whole or not at all, however the process ends. */
export async function writePrivately(file: string, data: Uint8Array | string): Promise<void> {
  const temporary = `${file}.${randomUUID()}.temporary`;
  try {
    await fs.mkdir(dirname(file), { recursive: true, mode: 0o700 });
    await fs.writeFile(temporary, data, { mode: 0o600, flush: true });
    await fs.rename(temporary, file);
  } catch (error) {
    await fs.rm(temporary, { force: true }).catch(() => {});
    throw new BumplineError("unavailable", `cannot write ${file}: ${messageOf(error)}`, { cause: error });
  }
}

export function folderBlobs(folder: string): Blobs {
  return {
    get: (key) => readIfThere(join(folder, key)),
    put: (key, bytes) => writePrivately(join(folder, key), bytes),
    delete: (key) => fs.rm(join(folder, key), { force: true }),
  };
}

export function folderSecrets(folder: string): Secrets {
  // Names can differ in letter case alone, which some file systems ignore.
  const fileOf = (name: string) => join(folder, createHash("sha256").update(name).digest("hex"));
  return {
    get: async (name) => (await readIfThere(fileOf(name)))?.toString(),
    put: (name, value) => writePrivately(fileOf(name), value),
    delete: (name) => fs.rm(fileOf(name), { force: true }),
  };
}

/** What the bucket's life-cycle rule does on AWS. */
export async function deleteRunBlobs(folder: string, before: number): Promise<void> {
  const runs = join(folder, "runs");
  for (const name of await fs.readdir(runs).catch(() => [])) {
    if ((await fs.stat(join(runs, name))).mtimeMs < before)
      await fs.rm(join(runs, name), { recursive: true, force: true });
  }
}

/** The checkouts of runs that were cut short. Synchronous, so that it can run as the process exits. */
export function deleteScratchFolders(prefix: string): void {
  try {
    for (const name of readdirSync(tmpdir())) {
      if (name.startsWith(prefix)) rmSync(join(tmpdir(), name), { recursive: true, force: true, maxRetries: 3 });
    }
  } catch {
    // What cannot be removed, such as a read-only module cache, is no reason to fail a start or a stop.
  }
}
