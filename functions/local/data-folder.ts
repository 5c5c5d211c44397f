/** The data folder of `bumpline serve`, with the address and key by which the same user's commands find the service. */
import { randomBytes } from "node:crypto";
import { rm } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import type { Environment } from "../../core/base/environment.ts";
import { readIfThere, writePrivately } from "./files.ts";

const LOOPBACK = /^(localhost|127\.0\.0\.1|\[::1\])$/;
/** The default data folder lies in the current one, which is often a repository. */
const GIT_IGNORED = [".gitignore", "address", "api-key", "blobs/", "lock/", "secrets/", "table/"];

export const dataFolder = (env: Environment) => resolve(env.BUMPLINE_DATA || ".bumpline");
export const apiKeyFile = (folder: string) => join(folder, "api-key");
const addressFile = (folder: string) => join(folder, "address");
/** Names the data folder of the service that started last. */
const pointerFile = (env: Environment) =>
  join(env.XDG_STATE_HOME || join(env.HOME || homedir(), ".local", "state"), "bumpline", "data-folder");
const readLine = async (file: string) => (await readIfThere(file))?.toString().trim() || undefined;

export async function ensureApiKey(folder: string): Promise<string> {
  const known = await readLine(apiKeyFile(folder));
  if (known) return known;
  const key = `bumpline_${randomBytes(24).toString("hex")}`;
  await writePrivately(apiKeyFile(folder), `${key}\n`);
  return key;
}

export async function writeGitignore(folder: string): Promise<void> {
  const file = join(folder, ".gitignore");
  if (!(await readIfThere(file))) await writePrivately(file, GIT_IGNORED.map((name) => `/${name}\n`).join(""));
}

export async function writeAddress(folder: string, url: string, env: Environment): Promise<void> {
  await writePrivately(addressFile(folder), `${url.replace(/\/\/(0\.0\.0\.0|\[::\]):/, "//127.0.0.1:")}\n`);
  // Without a home folder to write to, the service is still found through BUMPLINE_DATA.
  await writePrivately(pointerFile(env), `${folder}\n`).catch(() => {});
}

export const removeAddress = (folder: string) => rm(addressFile(folder), { force: true });

/** With `at`, only a service at that address, so that its key goes nowhere else. */
export async function findLocalService(env: Environment, at?: URL): Promise<{ url: URL; key?: string } | undefined> {
  const lastUsed = env.BUMPLINE_DATA ? undefined : await readLine(pointerFile(env));
  for (const folder of [dataFolder(env), ...(lastUsed ? [lastUsed] : [])]) {
    const address = await readLine(addressFile(folder));
    if (!address || !URL.canParse(address)) continue;
    const url = new URL(address);
    const isLoopback = LOOPBACK.test(url.hostname);
    // The current folder can be someone else's repository, which must not choose where secrets are pushed.
    if (!isLoopback && !env.BUMPLINE_DATA && folder !== lastUsed) continue;
    const matches =
      !at || at.origin === url.origin || (isLoopback && LOOPBACK.test(at.hostname) && at.port === url.port);
    if (matches) return { url, key: await readLine(apiKeyFile(folder)) };
  }
  return undefined;
}
