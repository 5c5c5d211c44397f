import * as z from "zod";
import { invalid, notFound } from "../base/errors.ts";
import { digestOfTag, hasManifest, imageFor, readManifest } from "../clients/oci/manifests.ts";
import { isDigest, parseReference } from "../clients/oci/reference.ts";
import { openRegistry, type Registry } from "../clients/oci/registry.ts";
import { flag, text, unsupported } from "../model/fields.ts";
import { defineKind } from "../model/kind.ts";
import { checkSought, problemIf, requiredText, sought } from "./fields.ts";
import { checkLogin, loginFields, NO_DATES, soughtField } from "./remote/fields.ts";

export default defineKind({
  summary: "Finds the digest that a container image's tag points at.",
  spec: z.object({
    image: requiredText("The image, such as alpine or ghcr.io/owner/name. It may end in its tag."),
    tag: text("The tag that a source resolves; a digest after it is dropped. Default: latest."),
    digest: soughtField,
    architecture: text("Gives the digest of this platform's image, not the index's: arch, os/arch or os/arch/variant."),
    hidetag: flag("Gives @sha256:… instead of tag@sha256:…."),
    age: unsupported(NO_DATES),
    ...loginFields,
  }),
  check: (spec, usage) => [
    ...checkLogin(spec),
    ...checkSought("digest", spec.digest, usage),
    ...problemIf(usage.role === "source" && spec.tag?.startsWith("@"), "tag", "holds only a digest"),
    ...problemIf(usage.role === "source" && spec.tag && splitTag(spec.image).tag, "tag", "is also given in image"),
  ],
  reach: () => "network",

  async source(spec, context) {
    const { image, tag: ownTag } = splitTag(spec.image);
    const tag = parseReference(spec.tag?.split("@")[0] || ownTag || "latest");
    const registry = await openRegistry(image, spec, context);
    const digest = await digestFor(registry, `${image}:${tag}`, tag, spec.architecture);
    return { value: `${spec.hidetag ? "" : tag}@${digest}` };
  },

  async condition(spec, context) {
    const wanted = sought("digest", spec.digest, context);
    const reference = parseReference(wanted);
    if (!isDigest(reference) && !wanted.startsWith(":")) throw invalid(`"${wanted}" is not a digest`);
    const { image } = splitTag(spec.image);
    const met = await hasManifest(await openRegistry(image, spec, context), reference);
    return { met, message: `${image} ${met ? "has" : "does not have"} ${reference}` };
  },
});

async function digestFor(registry: Registry, label: string, tag: string, architecture?: string): Promise<string> {
  const fail = (problem: string) => Promise.reject(notFound(`${label} ${problem}`));
  if (!architecture) return (await digestOfTag(registry, tag)) ?? fail("does not exist");
  const manifest = await readManifest(registry, tag);
  if (!manifest) return fail("does not exist");
  return (await imageFor(registry, manifest, architecture)) ?? fail(`has no image for ${architecture}`);
}

/** A colon before the last slash belongs to the registry's port. */
function splitTag(name: string): { image: string; tag?: string } {
  const [, image = name, tag] = /^([^@]+):([^:/@]+)$/.exec(name) ?? [];
  return { image, tag };
}
