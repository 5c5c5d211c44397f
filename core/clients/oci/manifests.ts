import { createHash } from "node:crypto";
import * as z from "zod";
import { hasFault, invalid } from "../../base/errors.ts";
import { badReply, expectSuccess, jsonOf } from "../http/reply.ts";
import type { HttpResponse } from "../http/types.ts";
import { layer } from "./layers.ts";
import { DOCKER_HUB, isDigest } from "./reference.ts";
import type { Registry } from "./registry.ts";

const MAX_BYTES = 16 * 1024 * 1024;
const accept = [
  "application/vnd.oci.image.index.v1+json",
  "application/vnd.oci.image.manifest.v1+json",
  "application/vnd.docker.distribution.manifest.list.v2+json",
  "application/vnd.docker.distribution.manifest.v2+json",
  "application/vnd.docker.distribution.manifest.v1+prettyjws",
].join(", ");

const digest = z.string().refine(isDigest, "is not a digest");
const platform = z.object({
  os: z.string().nullish(),
  architecture: z.string().nullish(),
  variant: z.string().nullish(),
});
const manifest = z.object({
  schemaVersion: z.number(),
  manifests: z.array(z.object({ digest, mediaType: z.string().nullish(), platform: platform.nullish() })).nullish(),
  config: z.object({ digest }).nullish(),
  // An image's layers are never read, so odd ones must not fail a look-up.
  layers: z.array(layer).nullish().catch(undefined),
});

type Platform = z.infer<typeof platform>;
export type Manifest = z.infer<typeof manifest> & { digest: string };

/** Asks with HEAD, which Docker Hub does not count as a pull. */
export function hasManifest(registry: Registry, reference: string): Promise<boolean> {
  return registry.once(`has ${reference}`, async () => {
    const reply = await askHead(registry, `${registry.url}manifests/${reference}`);
    // Some registries refuse HEAD but not GET, and only GET's refusal gives a reason.
    if (!reply || [400, 405, 501].includes(reply.status))
      return (await readManifest(registry, reference)) !== undefined;
    return reply.status !== 404 && Boolean(expectSuccess(reply));
  });
}

/** Docker Hub counts each GET as a pull, so there the header of a HEAD is believed. Undefined when there is no such tag. */
export function digestOfTag(registry: Registry, tag: string): Promise<string | undefined> {
  return registry.once(`digest ${tag}`, async () => {
    const url = `${registry.url}manifests/${tag}`;
    const reply = new URL(url).host === DOCKER_HUB ? await askHead(registry, url) : undefined;
    const told = reply?.status === 200 ? reply.headers["docker-content-digest"] : undefined;
    return told && isDigest(told) ? told : (await readManifest(registry, tag))?.digest;
  });
}

/** Undefined when it is refused. */
function askHead(registry: Registry, url: string): Promise<HttpResponse | undefined> {
  return registry.send({ url, method: "HEAD", headers: { accept } }).catch((error) => {
    if (!hasFault(error, "denied")) throw error;
    return undefined;
  });
}

/** An image's manifest or an index of images. Undefined when there is none. */
export function readManifest(registry: Registry, reference: string): Promise<Manifest | undefined> {
  return registry.once(`manifest ${reference}`, async () => {
    const url = `${registry.url}manifests/${reference}`;
    const reply = await registry.send({ url, headers: { accept }, maxBytes: MAX_BYTES });
    if (reply.status === 404) return undefined;
    const content = jsonOf(reply, manifest);
    // The digest of Docker's schema 1 leaves out the signatures, so only the registry can tell it.
    const told = reply.headers["docker-content-digest"] ?? "";
    if (content.schemaVersion < 2 && isDigest(told)) return { ...content, digest: told };
    const algorithm = reference.startsWith("sha512:") ? "sha512" : "sha256";
    const digest = `${algorithm}:${createHash(algorithm).update(reply.body).digest("hex")}`;
    if (isDigest(reference) && digest !== reference) throw badReply(url, "does not match its digest");
    return { ...content, digest };
  });
}

/** The digest of the image for `arch`, `os/arch` or `os/arch/variant`. Undefined when there is none. */
export async function imageFor(registry: Registry, from: Manifest, architecture: string): Promise<string | undefined> {
  const wanted = parsePlatform(architecture);
  if (!from.manifests) return (await mayRunOn(registry, from, wanted)) ? from.digest : undefined;
  for (const child of from.manifests) {
    if (child.platform && !matchesPlatform(child.platform, wanted)) continue;
    if (child.platform && !/\.(index|list)\./.test(child.mediaType ?? "")) return child.digest;
    const inner = await readManifest(registry, child.digest);
    const found = inner && (await imageFor(registry, inner, architecture));
    if (found) return found;
  }
  return undefined;
}

/** A lone image names its platform in its configuration. An artifact that names none runs on any. */
async function mayRunOn(registry: Registry, { config }: Manifest, wanted: Platform): Promise<boolean> {
  if (!config) return true;
  const reply = await registry.send({ url: `${registry.url}blobs/${config.digest}`, maxBytes: MAX_BYTES });
  const own = reply.status === 404 ? {} : jsonOf(reply, platform);
  return !own.architecture || matchesPlatform(own, wanted);
}

function parsePlatform(text: string): Platform {
  const parts = text.split("/");
  if (parts.length > 3 || parts.includes("")) throw invalid(`"${text}" is not arch, os/arch or os/arch/variant`);
  const [os, architecture, variant] = parts.length === 1 ? ["linux", text] : parts;
  return { os, architecture, variant };
}

function matchesPlatform({ os, architecture, variant }: Platform, wanted: Platform): boolean {
  const own = variant || (architecture === "arm64" ? "v8" : undefined);
  return os === wanted.os && architecture === wanted.architecture && (!wanted.variant || own === wanted.variant);
}
