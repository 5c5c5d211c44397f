import * as z from "zod";
import { messageOf, notFound } from "../base/errors.ts";
import { compileRegex } from "../base/text/regex.ts";
import { imageCatalog } from "../catalogs/image.ts";
import { hasManifest, imageFor, readManifest } from "../clients/oci/manifests.ts";
import { parseReference } from "../clients/oci/reference.ts";
import { openRegistry, type Registry } from "../clients/oci/registry.ts";
import { text, unsupported } from "../model/fields.ts";
import { defineKind, type SpecProblem } from "../model/kind.ts";
import { outputOf, pickVersion, versionFilter } from "../versions/filter.ts";
import { checkSought, problemIf, requiredText, sought } from "./fields.ts";
import { readCandidates } from "./remote/choose.ts";
import { checkLogin, loginFields, NO_DATES, soughtField } from "./remote/fields.ts";

const spec = z.object({
  image: requiredText("The image without a tag, such as alpine or ghcr.io/owner/name."),
  tag: soughtField,
  architecture: text("A platform that the image must have: arch, os/arch or os/arch/variant."),
  architectures: z.array(z.string()).optional().describe("Platforms. A condition checks all, a source the first."),
  tagfilter: text("A regular expression that tags must match before the version filter sees them."),
  versionfilter: versionFilter.optional(),
  age: unsupported(NO_DATES),
  ...loginFields,
});

type Spec = z.infer<typeof spec>;

export default defineKind({
  summary: "Finds a tag of a container image.",
  spec,
  check: (spec, usage) => [
    ...checkLogin(spec),
    ...checkSought("tag", spec.tag, usage),
    ...checkTagFilter(spec),
    ...problemIf(spec.architecture && spec.architectures?.length, "architectures", "cannot be used with architecture"),
  ],
  reach: () => "network",

  async source(spec, context) {
    const { versions: all } = await readCandidates(spec.image, imageCatalog(spec, context), context);
    const filter = spec.tagfilter ? compileRegex(spec.tagfilter) : undefined;
    const tags = filter ? all.filter((tag) => filter.test(tag)) : all;
    if (all.length === 0) throw notFound(`${spec.image} has no tags`);
    if (tags.length === 0)
      throw notFound(`none of the ${all.length} tags of ${spec.image} matches "${spec.tagfilter}"`);
    const picked = await pickVersion(tags, spec.versionfilter, {
      project: spec.image.split("/").at(-1),
      warn: context.warn,
    });
    const problem = await whyUnusable(
      await openRegistry(spec.image, spec, context),
      picked.name,
      platformsOf(spec).slice(0, 1),
    );
    if (problem) throw notFound(`${spec.image}:${picked.name} ${problem}`);
    return { value: outputOf(picked, spec.versionfilter) };
  },

  async condition(spec, context) {
    const tag = sought("tag", spec.tag, context);
    const problem = await whyUnusable(await openRegistry(spec.image, spec, context), tag, platformsOf(spec));
    return { met: !problem, message: `${spec.image}:${tag} ${problem ?? "exists"}` };
  },
});

function platformsOf({ architecture, architectures = [] }: Spec): string[] {
  return (architecture ? [architecture] : architectures).filter(Boolean);
}

/** What keeps the tag from being used, in words; undefined when nothing does. */
async function whyUnusable(registry: Registry, tag: string, platforms: string[]): Promise<string | undefined> {
  const reference = parseReference(tag);
  if (platforms.length === 0) return (await hasManifest(registry, reference)) ? undefined : "does not exist";
  const manifest = await readManifest(registry, reference);
  if (!manifest) return "does not exist";
  const images = await Promise.all(platforms.map((platform) => imageFor(registry, manifest, platform)));
  const missing = platforms.filter((_, at) => !images[at]);
  return missing.length > 0 ? `has no image for ${missing.join(", ")}` : undefined;
}

function checkTagFilter({ tagfilter }: Spec): SpecProblem[] {
  try {
    if (tagfilter) compileRegex(tagfilter);
    return [];
  } catch (error) {
    return [{ path: ["tagfilter"], message: messageOf(error) }];
  }
}
