/** The checksums that a lock file records for one version of a provider. */
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { type Entry, fromBuffer, type Options, type ZipFile } from "yauzl";
import * as z from "zod";
import { messageOf } from "../../base/errors.ts";
import { badReply, expectSuccess, getJson, joinUrl, textOf } from "../../clients/http/reply.ts";
import { parseHttpUrl } from "../../clients/http/url.ts";
import type { HttpContext } from "../document.ts";
import { locate, type RegistrySettings } from "./registry.ts";

const MAX_PACKAGE_BYTES = 2 ** 30;
const MAX_UNPACKED_BYTES = 4 * 2 ** 30;
const DOWNLOAD_TIMEOUT_MS = 600_000;

const download = z.object({
  filename: z.string(),
  download_url: z.string(),
  shasums_url: z.string(),
  shasum: z.string(),
});

const sha256 = (data: Uint8Array | string) => createHash("sha256").update(data);

/**
 * `zh:` is the digest of each package that the publisher lists. `h1:` is that of one package's files, so the package
 * of `platform` is downloaded, and checked against both the registry and the publisher's list.
 */
export async function providerHashes(
  provider: RegistrySettings,
  version: string,
  platform: string,
  context: HttpContext,
): Promise<string[]> {
  const { http } = context;
  const url = joinUrl(await locate(provider, context), version, "download", ...platform.split("_"));
  const found = await getJson(http, url, download, provider.token);
  const resolve = (link: string) => parseHttpUrl(link, new URL(url)).href;

  const sums = parseSums(textOf(await http({ url: resolve(found.shasums_url) })), resolve(found.shasums_url));
  if (sums.get(found.filename) !== found.shasum) {
    throw badReply(url, `gives a checksum for ${found.filename} that its publisher does not list`);
  }
  const packageUrl = resolve(found.download_url);
  const limits = { maxBytes: MAX_PACKAGE_BYTES, timeoutMs: DOWNLOAD_TIMEOUT_MS };
  const { body } = expectSuccess(await http({ url: packageUrl, headers: { "cache-control": "no-store" }, ...limits }));
  if (sha256(body).digest("hex") !== found.shasum) throw badReply(packageUrl, "does not match its checksum");
  const h1 = await hashFilesIn(body).catch((error) => {
    throw badReply(packageUrl, `cannot be unpacked: ${messageOf(error)}`);
  });
  return [`h1:${h1}`, ...[...sums.values()].map((sum) => `zh:${sum}`)];
}

function parseSums(text: string, url: string): Map<string, string> {
  const lines = text.split("\n").filter((line) => line.trim());
  return new Map(
    lines.map((line) => {
      const [, sum, name] = /^([\da-f]{64})\s+\*?(\S+)\s*$/.exec(line) ?? [];
      if (!sum || !name) throw badReply(url, "is not a list of checksums");
      return [name, sum];
    }),
  );
}

/** Go's directory hash: the digest of a list, in name order, of each file's digest and name. */
async function hashFilesIn(archive: Buffer): Promise<string> {
  const zip = await promisify<Buffer, Options, ZipFile>(fromBuffer)(archive, {});
  const entries: Entry[] = [];
  await new Promise((done, fail) =>
    zip
      // Terraform hashes the unpacked files, so a folder's own entry does not count.
      .on("entry", (entry: Entry) => entry.fileName.endsWith("/") || entries.push(entry))
      .on("end", done)
      .on("error", fail),
  );
  const size = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  if (size > MAX_UNPACKED_BYTES) throw new Error(`it is over the limit of ${MAX_UNPACKED_BYTES / 2 ** 30} GiB`);

  const list = createHash("sha256");
  const open = promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip));
  for (const entry of entries.sort((a, b) => Buffer.compare(Buffer.from(a.fileName), Buffer.from(b.fileName)))) {
    const content = createHash("sha256");
    for await (const chunk of await open(entry)) content.update(chunk);
    list.update(`${content.digest("hex")}  ${entry.fileName}\n`);
  }
  return list.digest("base64");
}
