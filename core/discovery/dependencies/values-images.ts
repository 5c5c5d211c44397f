/** Finds images in Helm values, which follow conventions and no schema. */
import type { Dependency, SourceFile } from "../crawler.ts";
import { hasVariable, type Located, slice } from "../parsing/located.ts";
import { at, collectionsIn, locatedAt, type Node, textAt } from "../parsing/yaml.ts";
import { type ImageOptions, imageFromParts, splitReference } from "./image.ts";

const IMAGE_KEY = /images?$/i;
const REGISTRY_KEYS = ["registry", "imageRegistry", "defaultRegistry", "hub"];

export function imagesInValues(file: SourceFile, values: Node | undefined, options: ImageOptions): Dependency[] {
  const found: Dependency[] = [];
  const listed = new Set<Node>();
  for (const [key, node] of collectionsIn(values)) {
    const isList = /images$/i.test(key);
    for (const [name, child] of node.children) {
      if (isList) listed.add(child);
      const reference = (isList || /image$/i.test(name)) && locatedAt(file, child);
      if (
        reference &&
        isWholeReference(reference.text) &&
        !["tag", "repository", "registry", "digest"].includes(name)
      ) {
        found.push(imageFromParts(withRegistry(file, splitReference([reference]), node), options));
      }
    }
    const image = imageInMap(file, node, IMAGE_KEY.test(key) || listed.has(node), options);
    if (image) found.push(image);
  }
  return found;
}

/** Without a tag, a chart adds one from another key; a URL or a template is some other kind of image. */
const isWholeReference = (text: string) => /^[^\s:@]+(:\d+\/[^\s:@]+)?[:@][^\s/]+$/.test(text) && !hasVariable(text);

function withRegistry<T extends { name: string }>(file: SourceFile, parts: T, node: Node): T {
  const registry = REGISTRY_KEYS.map((key) => locatedAt(file, node, key)?.text.replace(/\/+$/, "")).find(Boolean);
  const hasOwn = /^[^/]*[.:][^/]*\//.test(parts.name);
  return registry && !hasOwn ? { ...parts, name: `${registry}/${parts.name.replace(/^\/+/, "")}` } : parts;
}

/** `repository` or `image` beside `tag`; under a key that says image, also `name`, `repo` and `version`. */
function imageInMap(file: SourceFile, node: Node, isImage: boolean, options: ImageOptions): Dependency | undefined {
  const first = (...keys: string[]) => keys.map((key) => locatedAt(file, node, key)).find(Boolean);
  const repository = isImage ? first("repository", "repo", "image", "name") : first("repository", "image");
  if (!repository || repository.text.includes("://") || /^git@|\.git$/.test(repository.text)) return undefined;
  const written = isImage ? first("tag", "version") : first("tag", "imageTag");
  if (!written && !(isImage && at(node, "repository"))) return undefined;

  // Some charts split the name over `repository` and `image` or `name`.
  const last = isImage && at(node, "repository") ? textAt(node, "image") || textAt(node, "name") : "";
  const own = splitReference([repository]);
  if (own.tag.length > 0)
    return isImage && at(node, "repository") ? imageFromParts(withRegistry(file, own, node), options) : undefined;
  const name = last && !own.name.endsWith(`/${last}`) && !/[:@]/.test(last) ? `${own.name}/${last}` : own.name;
  const parts = withRegistry(
    file,
    { name, offset: repository.offset, ...tagAndDigest(written, first("digest", "sha")) },
    node,
  );
  const dependency = imageFromParts(parts, options);
  if (written) return dependency;
  const { offset, matchers } = dependency;
  return { name: parts.name, current: "", offset, matchers, skipped: "it has no tag, so the chart chooses one" };
}

/** For a tag that may end in its digest, or have it in a key of its own. */
export function tagAndDigest(tag: Located | undefined, digest: Located | undefined) {
  const atSign = tag?.text.indexOf("@") ?? -1;
  if (tag && atSign !== -1) return { tag: atSign > 0 ? [slice(tag, 0, atSign)] : [], digest: [slice(tag, atSign + 1)] };
  // Some charts add `sha256:` themselves.
  const algorithm = digest && /^[\da-f]{64}$/.test(digest.text) ? [{ text: "sha256:", offset: digest.offset }] : [];
  return { tag: tag ? [tag] : [], digest: digest ? [...algorithm, digest] : [] };
}

/** Kustomize's `images`, which Flux has too. */
export function kustomizeImages(file: SourceFile, images: Node[], options: ImageOptions): Dependency[] {
  return images.flatMap((entry) => {
    const [tag, digest] = [locatedAt(file, entry, "newTag"), locatedAt(file, entry, "digest")];
    const name = locatedAt(file, entry, "newName") ?? locatedAt(file, entry, "name");
    if (!name) return [];
    const own = splitReference([name]);
    if (tag || digest)
      return [imageFromParts({ name: own.name, offset: name.offset, ...tagAndDigest(tag, digest) }, options)];
    return at(entry, "newName") && own.tag.length > 0 ? [imageFromParts(own, options)] : [];
  });
}
