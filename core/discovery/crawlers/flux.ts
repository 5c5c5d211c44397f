import { flag, texts } from "../../model/fields.ts";
import { type CrawlContext, type Dependency, defineCrawler, type SourceFile } from "../crawler.ts";
import { chartDependency, splitOciChart } from "../dependencies/chart.ts";
import { gitRefDependency, repositoryName } from "../dependencies/git-ref.ts";
import { type ImageOptions, imageFromParts, imageSettings, usualTitle } from "../dependencies/image.ts";
import { imagesInValues, kustomizeImages, tagAndDigest } from "../dependencies/values-images.ts";
import type { Located } from "../parsing/located.ts";
import { at, documentsOf, isYaml, itemsAt, locatedAt, type Node, textAt } from "../parsing/yaml.ts";
import { crawlerSettings, isListed, isNamed, isNamedLike, namesWithVersions, patterns } from "../settings.ts";

const settings = crawlerSettings(
  {
    ...imageSettings,
    files: patterns("The files' names. Default: *.yaml, *.yml."),
    helmrelease: flag("Reads HelmRelease and HelmChart resources. Default: true."),
    ocirepository: flag("Reads OCIRepository resources. Default: true."),
  },
  { repositories: texts("The URLs of repositories."), artifacts: namesWithVersions("Charts, images and artifacts") },
);

type Context = CrawlContext<ReturnType<typeof settings.parse>>;

const GROUP = ".toolkit.fluxcd.io/";
const matches = (path: string, { files }: Context["settings"]) =>
  files?.length ? isNamedLike(path, files) : isYaml(path);
const resourcesIn = async (file: SourceFile) =>
  file.text.includes(GROUP)
    ? (await documentsOf(file)).filter((root) => textAt(root, "apiVersion").includes(GROUP))
    : [];

export default defineCrawler({
  settings,
  matches,
  content: /\.toolkit\.fluxcd\.io\//,
  async crawl(file, context) {
    const resources = await resourcesIn(file);
    return (await Promise.all(resources.map((resource) => dependenciesOf(file, resource, context)))).flat();
  },
});

async function dependenciesOf(file: SourceFile, resource: Node, context: Context): Promise<Dependency[]> {
  const { helmrelease = true, ocirepository = true } = context.settings;
  const spec = at(resource, "spec");
  const images: ImageOptions = {
    ...context.settings,
    title: usualTitle("flux"),
    matchers: (name, tag) => ({ artifacts: isNamed(name, tag) }),
  };
  switch (textAt(resource, "kind")) {
    case "HelmRelease": {
      if (!helmrelease) return [];
      const chart = await chartOf(file, resource, at(spec, "chart", "spec"), context);
      return [...chart, ...imagesInValues(file, at(spec, "values"), images).filter(({ current }) => current)];
    }
    case "HelmChart":
      return helmrelease ? chartOf(file, resource, spec, context) : [];
    case "OCIRepository":
      return ocirepository ? artifactOf(file, spec, images) : [];
    case "Kustomization":
      return kustomizeImages(file, itemsAt(spec, "images"), images);
    case "GitRepository": {
      const [url, tag] = [textAt(spec, "url"), locatedAt(file, spec, "ref", "tag")];
      if (!tag || at(spec, "ref", "commit")) return [];
      const matchers = { repositories: isListed(url), artifacts: isNamed(repositoryName(url), tag.text) };
      return [gitRefDependency(url, tag, `deps(flux): bump gitRepository "${repositoryName(url)}"`, matchers)];
    }
    default:
      return [];
  }
}

function artifactOf(file: SourceFile, spec: Node | undefined, options: ImageOptions): Dependency[] {
  const url = textAt(spec, "url");
  const name = url.replace(/^oci:\/\//, "");
  const title = `deps(flux): bump ociRepository "${name}"`;
  const [tag, digest, range] = ["tag", "digest", "semver"].map((key) => locatedAt(file, spec, "ref", key));
  // Flux takes the digest before the range, and the range before the tag.
  if (range && !digest) {
    const matchers = { artifacts: isNamed(name, range.text) };
    const chart = { ...splitOciChart(url), offset: range.offset, version: range, title, matchers };
    return [{ ...chartDependency(chart, options.auths), name }];
  }
  const offset = (tag ?? digest)?.offset;
  if (!name || offset === undefined) return [];
  return [imageFromParts({ name, offset, ...tagAndDigest(tag, digest) }, { ...options, title: () => title })];
}

async function chartOf(file: SourceFile, resource: Node, spec: Node | undefined, context: Context) {
  const name = textAt(spec, "chart");
  if (!spec || !name || (textAt(spec, "sourceRef", "kind") || "HelmRepository") !== "HelmRepository") return [];
  const source = textAt(spec, "sourceRef", "name");
  const namespace = textAt(spec, "sourceRef", "namespace") || textAt(resource, "metadata", "namespace");
  const repository = urlOf(await context.shared("repositories", () => helmRepositories(context)), source, namespace);
  const version: Located | undefined = locatedAt(file, spec, "version");
  const reference = {
    name,
    offset: spec.start,
    repository,
    noRepository: `no file says for certain which HelmRepository "${source}" is`,
    version,
    title: `deps(flux): bump Helmrelease "${name}"`,
    matchers: { repositories: isListed(repository), artifacts: isNamed(name, version?.text ?? "") },
  };
  return [chartDependency(reference, context.settings.auths)];
}

interface HelmRepository {
  name: string;
  namespace: string;
  url: string;
}

async function helmRepositories({ paths, read, settings }: Context): Promise<HelmRepository[]> {
  const inFile = async (path: string) => {
    const file = await read(path);
    return file?.text.includes("HelmRepository") ? resourcesIn(file) : [];
  };
  // A file that cannot be parsed is reported when it is crawled itself.
  const resources = await Promise.all(
    paths.filter((path) => matches(path, settings)).map((path) => inFile(path).catch(() => [])),
  );
  return resources
    .flat()
    .filter((resource) => textAt(resource, "kind") === "HelmRepository")
    .map((resource) => ({
      name: textAt(resource, "metadata", "name"),
      namespace: textAt(resource, "metadata", "namespace"),
      url: textAt(resource, "spec", "url"),
    }));
}

/** Kustomize often sets namespaces later, so one that is missing on either side matches any. */
function urlOf(repositories: HelmRepository[], name: string, namespace: string): string {
  const named = repositories.filter((one) => one.name === name && one.url);
  const exact = named.filter((one) => one.namespace === namespace);
  const candidates = exact.length > 0 ? exact : named.filter((one) => !one.namespace || !namespace);
  const urls = new Set(candidates.map(({ url }) => url.replace(/\/+$/, "")));
  return urls.size === 1 ? (candidates[0]?.url ?? "") : "";
}
