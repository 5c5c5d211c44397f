import { type Dependency, defineCrawler } from "../crawler.ts";
import { imageDependency, imageRules, imageSettings } from "../image.ts";
import { hasVariable } from "../located.ts";
import { crawlerSettings, isNamedLike, patterns } from "../settings.ts";
import { at, collectionsIn, documentsOf, isYaml, locatedAt, type Node, textAt } from "../yaml.ts";

const CONTAINER_LIST = /^(init|ephemeral)?containers$/i;
/** Their `image` keys are schemas, data, or values that another crawler reads. */
const NO_WORKLOADS = new Set(["CustomResourceDefinition", "ConfigMap", "Secret", "HelmRelease", "Application"]);

export default defineCrawler({
  settings: crawlerSettings(
    { ...imageSettings, files: patterns("The files' names. Default: *.yaml, *.yml.") },
    imageRules,
  ),

  matches: (path, { files }) => (files?.length ? isNamedLike(path, files) : isYaml(path)),
  content: /\bimage["']?[ \t]*:/,

  async crawl(file, { settings }) {
    if (!/\b(spec|items|objects)["']?[ \t]*:/.test(file.text)) return [];
    const found: Dependency[] = [];
    const add = (owner: Node, isContainer: boolean) => {
      const image = locatedAt(file, owner, "image");
      if (!image || image.text.startsWith("{{")) return;
      // In a custom resource, only a tag shows that the value is a container image.
      if (!isContainer && (hasVariable(image.text) || !/^[^\s:]+(:\d+\/[^\s:]+)?:[\w.-]+(@\S+)?$/.test(image.text)))
        return;
      const title = () => `deps: bump container image ${JSON.stringify(textAt(owner, "name") || image.text)}`;
      found.push(imageDependency(image, { ...settings, title }));
    };

    for (const document of await documentsOf(file)) {
      if (NO_WORKLOADS.has(textAt(document, "kind"))) continue;
      const isResource = Boolean(at(document, "apiVersion") && at(document, "kind"));
      const containers = new Set<Node>();
      const content =
        at(document, "spec") ?? (isResource ? (at(document, "items") ?? at(document, "objects")) : undefined);
      for (const [key, node] of collectionsIn(content)) {
        if (CONTAINER_LIST.test(key)) for (const [, container] of node.children) containers.add(container);
        if (containers.has(node) || isResource) add(node, containers.has(node));
      }
    }
    return found;
  },
});
