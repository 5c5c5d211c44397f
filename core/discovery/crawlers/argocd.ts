import { type Dependency, defineCrawler, type SourceFile } from "../crawler.ts";
import { chartDependency, chartRules, splitOciChart } from "../dependencies/chart.ts";
import { gitRefDependency, repositoryName } from "../dependencies/git-ref.ts";
import { imageDependency, usualTitle } from "../dependencies/image.ts";
import { tagForm } from "../dependencies/tag-form.ts";
import { imagesInValues } from "../dependencies/values-images.ts";
import { slice } from "../parsing/located.ts";
import { at, documentsOf, isYaml, itemsAt, locatedAt, type Node, textAt } from "../parsing/yaml.ts";
import { type Auths, auths, crawlerSettings, isListed } from "../settings.ts";

export default defineCrawler({
  settings: crawlerSettings({ auths }, chartRules),
  matches: isYaml,
  content: /repoURL/,

  async crawl(file, { settings }) {
    return (await documentsOf(file))
      .flatMap((root) => [at(root, "spec"), at(root, "spec", "template", "spec")])
      .flatMap((spec) => [at(spec, "source") ?? [], itemsAt(spec, "sources")].flat())
      .flatMap((source) => [...revisionOf(file, source, settings.auths), ...imagesOf(file, source, settings.auths)]);
  },
});

function revisionOf(file: SourceFile, source: Node, auths: Auths): Dependency[] {
  const [url, chart] = [textAt(source, "repoURL"), textAt(source, "chart")];
  const version = locatedAt(file, source, "targetRevision");
  if (!url) return [];
  if (!chart && !url.startsWith("oci://")) {
    // Most of these follow a branch of the repository that they are in.
    if (!version || !tagForm(version.text)) return [];
    const title = `deps(argocd): bump "${repositoryName(url)}" in ArgoCD manifest "${file.path}"`;
    return [gitRefDependency(url, version, title, { repositories: isListed(url) })];
  }
  const isWhole = !chart || (url.startsWith("oci://") && url.endsWith(`/${chart}`));
  const { name, repository } = isWhole
    ? splitOciChart(url)
    : { name: chart, repository: url.includes("://") ? url : `oci://${url}` };
  const title = `deps(helm): bump Helm chart "${name}" in ArgoCD manifest "${file.path}"`;
  return [chartDependency({ name, repository, offset: source.start, version, title }, auths)];
}

function imagesOf(file: SourceFile, source: Node, auths: Auths): Dependency[] {
  const options = { auths, digest: false, title: usualTitle("argocd") };
  const inValues = ["values", "valuesObject"].flatMap((key) => imagesInValues(file, at(source, "helm", key), options));
  // An entry is `[old=]image:tag`.
  const overrides = itemsAt(source, "kustomize", "images")
    .flatMap((entry) => locatedAt(file, entry) ?? [])
    .map((entry) => slice(entry, entry.text.indexOf("=") + 1))
    .map((image) => imageDependency(image, options));
  return [...inValues.filter(({ current }) => current), ...overrides];
}
