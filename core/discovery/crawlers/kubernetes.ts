import { type Dependency, defineCrawler, type SourceFile } from "../crawler.ts";
import { type ImageOptions, imageDependency, imageRules, imageSettings, unlessLocal } from "../dependencies/image.ts";
import { hasVariable } from "../parsing/located.ts";
import {
  at,
  blocksIn,
  collectionsIn,
  documentsOf,
  isYaml,
  itemsAt,
  locatedAt,
  type Node,
  textAt,
} from "../parsing/yaml.ts";
import { crawlerSettings, isNamedLike, patterns } from "../settings.ts";

const CONTAINER_LIST = /^(init|ephemeral)?containers$/i;
/** Their `image` keys are schemas, secrets, or values that another crawler reads. */
const NO_WORKLOADS = new Set(["CustomResourceDefinition", "Secret", "HelmRelease", "Application"]);
const TAGGED = /^[^\s:]+(:\d+\/[^\s:]+)?:[\w.-]+(@\S+)?$/;

export default defineCrawler({
  settings: crawlerSettings(
    { ...imageSettings, files: patterns("The files' names. Default: *.yaml, *.yml.") },
    imageRules,
  ),

  matches: (path, { files }) => (files?.length ? isNamedLike(path, files) : isYaml(path)),
  content: /\bimage(Name)?["']?[ \t]*:/,

  async crawl(file, { settings }) {
    if (!/\b(spec|apiVersion)["']?[ \t]*:/.test(file.text)) return [];
    const documents = (await documentsOf(file)).filter((root) => !NO_WORKLOADS.has(textAt(root, "kind")));
    return documents.flatMap((root) => imagesIn(file, root, settings));
  },
});

function imagesIn(file: SourceFile, root: Node, settings: Omit<ImageOptions, "title">): Dependency[] {
  const isResource = Boolean(at(root, "apiVersion") && at(root, "kind"));
  const content = at(root, "spec") ?? (isResource ? root : undefined);
  // A ConfigMap's own keys are data, but the files in it may describe pods.
  const data = textAt(root, "kind") === "ConfigMap" ? at(root, "data") : undefined;
  const containers = new Set<Node>();
  const found: Dependency[] = [];
  for (const [key, node] of collectionsIn(data ?? content)) {
    if (CONTAINER_LIST.test(key)) for (const container of itemsAt(node)) containers.add(container);
    const image = node !== data && imageAt(file, key, node);
    // Istio replaces `auto` with its proxy when the pod is created.
    if (!image || image.text.startsWith("{{") || image.text === "auto") continue;
    const title = () => `deps: bump container image ${JSON.stringify(textAt(node, "name") || image.text)}`;
    // Outside containers only a tag shows that the value is an image, and whatever reads it may not accept a digest.
    if (!containers.has(node) && !(isResource && isTagged(image.text))) continue;
    const dependency = imageDependency(image, { ...settings, digest: containers.has(node) && settings.digest, title });
    found.push(unlessLocal(dependency, textAt(node, "imagePullPolicy")));
  }
  return [...found, ...[...blocksIn(file.text, content)].flatMap((block) => imagesInText(file, block))];
}

/** CloudNativePG and others say `imageName`, and an image volume says `image.reference`. */
function imageAt(file: SourceFile, key: string, node: Node) {
  return locatedAt(file, node, "image") ?? locatedAt(file, node, key === "image" ? "reference" : "imageName");
}

const isTagged = (text: string) => TAGGED.test(text) && !hasVariable(text);

function imagesInText({ text }: SourceFile, { start, end }: Node): Dependency[] {
  const lines = [...text.slice(start, end).matchAll(/^([ \t-]*image:[ \t]+["']?)([^\s"']{1,1000})/gm)];
  return lines.flatMap(({ 1: key = "", 2: image = "", index }) => {
    if (!isTagged(image)) return [];
    const dependency = imageDependency({ text: image, offset: start + index + key.length }, { title: () => "" });
    return { ...dependency, skipped: "it is in a script or another text that is not YAML" };
  });
}
