/** What the local service leaves in its data folder, so that the same user's commands can find it. */
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { readIfThere, writePrivately } from "./files.ts";

export const apiKeyFile = (folder: string) => join(folder, "api-key");
const addressFile = (folder: string) => join(folder, "address");
const readLine = async (file: string) => (await readIfThere(file))?.toString().trim() || undefined;

export const readApiKey = (folder: string) => readLine(apiKeyFile(folder));
export const readAddress = (folder: string) => readLine(addressFile(folder));
export const writeAddress = (folder: string, url: string) => writePrivately(addressFile(folder), `${url}\n`);

export async function ensureApiKey(folder: string): Promise<string> {
  const known = await readApiKey(folder);
  if (known) return known;
  const key = `bumpline_${randomBytes(24).toString("hex")}`;
  await writePrivately(apiKeyFile(folder), `${key}\n`);
  return key;
}
