import * as z from "zod";
import { invalid } from "../../errors.ts";
import { hasManifest, imageFor, readManifest } from "../../oci/manifests.ts";
import { isDigest, parseReference } from "../../oci/reference.ts";
import { openRegistry } from "../../oci/registry.ts";
import { unsupported } from "../fields.ts";
import { defineKind } from "../kind.ts";
import {
  checkLogin,
  checkSought,
  flag,
  loginFields,
  problemIf,
  required,
  sought,
  soughtField,
  text,
} from "../remote/fields.ts";
import { notFound } from "../remote/reply.ts";

export default defineKind({
  summary: "Finds the digest that a container image's tag points at.",
  spec: z.object({
    image: required("The image without a tag, such as alpine or ghcr.io/owner/name."),
    tag: text("The tag that a source resolves; a digest after it is dropped. Default: latest."),
    digest: soughtField,
    architecture: text("Gives the digest of this platform's image, not the index's: arch, os/arch or os/arch/variant."),
    hidetag: flag("Gives @sha256:… instead of tag@sha256:…."),
    age: unsupported("registries do not say when a tag was pushed"),
    ...loginFields,
  }),
  check: (spec, usage) => [
    ...checkLogin(spec),
    ...checkSought("digest", spec.digest, usage),
    ...problemIf(usage.role === "source" && spec.tag?.startsWith("@"), "tag", "holds only a digest"),
  ],
  reach: () => "network",

  async source(spec, context) {
    const tag = parseReference(spec.tag?.split("@")[0] || "latest");
    const registry = await openRegistry(spec.image, spec, context);
    const manifest = await readManifest(registry, tag);
    if (!manifest) throw notFound(`${spec.image}:${tag} does not exist`);
    const digest = spec.architecture ? await imageFor(registry, manifest, spec.architecture) : manifest.digest;
    if (!digest) throw notFound(`${spec.image}:${tag} has no image for ${spec.architecture}`);
    return { value: `${spec.hidetag ? "" : tag}@${digest}` };
  },

  async condition(spec, context) {
    const wanted = sought("digest", spec.digest, context);
    const reference = parseReference(wanted);
    if (!isDigest(reference) && !wanted.startsWith(":")) throw invalid(`"${wanted}" is not a digest`);
    const met = await hasManifest(await openRegistry(spec.image, spec, context), reference);
    return { met, message: `${spec.image} ${met ? "has" : "does not have"} ${reference}` };
  },
});
