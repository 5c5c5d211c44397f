import { createHash } from "node:crypto";
import * as z from "zod";
import { badReply, expectSuccess } from "../http/reply.ts";
import { isDigest } from "./reference.ts";
import type { Registry } from "./registry.ts";

export const layer = z.object({
  mediaType: z.string(),
  digest: z.string().refine(isDigest, "is not a digest"),
  size: z.int().nonnegative(),
  annotations: z.record(z.string(), z.string()).nullish(),
});

export type Layer = z.infer<typeof layer>;

/** Leaves room for the text of a refusal, which can be longer than a small layer. */
const MIN_REPLY_BYTES = 16 * 1024;

/** A layer's content, checked against the size and the digest that its manifest gives. */
export function readLayer(registry: Registry, { digest, size }: Layer): Promise<Buffer> {
  return registry.once(`layer ${digest} ${size}`, async () => {
    const url = `${registry.url}blobs/${digest}`;
    const { body } = expectSuccess(await registry.send({ url, maxBytes: Math.max(size, MIN_REPLY_BYTES) }));
    const [algorithm = "", hash] = digest.split(":");
    if (createHash(algorithm).update(body).digest("hex") !== hash) throw badReply(url, "does not match its digest");
    if (body.length !== size) throw badReply(url, "is not of the size that its manifest gives");
    return body;
  });
}
