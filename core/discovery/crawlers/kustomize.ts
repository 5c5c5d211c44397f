import { type Dependency, defineCrawler } from "../crawler.ts";
import { chartDependency, chartRules } from "../dependencies/chart.ts";
import { gitRefDependency, repositoryName } from "../dependencies/git-ref.ts";
import { imageRules, usualTitle } from "../dependencies/image.ts";
import { imagesInValues, kustomizeImages } from "../dependencies/values-images.ts";
import { type Located, slice } from "../parsing/located.ts";
import { at, documentsOf, itemsAt, locatedAt, textAt } from "../parsing/yaml.ts";
import { auths, crawlerSettings, flag, isListed } from "../settings.ts";

export default defineCrawler({
  settings: crawlerSettings(
    { auths, digest: flag("Pins each tag to its digest. One that is there already is kept in step. Default: false.") },
    { ...imageRules, ...chartRules },
  ),

  matches: (path) => /(^|\/)(kustomization\.ya?ml|Kustomization)$/.test(path),

  async crawl(file, { settings }) {
    const [root] = await documentsOf(file);
    const options = { auths: settings.auths, digest: settings.digest ?? false, title: usualTitle("kustomize") };
    const charts = itemsAt(root, "helmCharts").flatMap((chart) => {
      const [name, repository] = [textAt(chart, "name"), textAt(chart, "repo")];
      const title = `deps(kustomize): bump Helm chart "${name}"`;
      const reference = { name, repository, offset: chart.start, version: locatedAt(file, chart, "version"), title };
      const images = imagesInValues(file, at(chart, "valuesInline"), options).filter(({ current }) => current);
      return name && repository ? [chartDependency(reference, settings.auths), ...images] : images;
    });
    const remotes = ["resources", "bases", "components"]
      .flatMap((key) => itemsAt(root, key))
      .flatMap((entry) => locatedAt(file, entry) ?? [])
      .flatMap(remoteResource);
    return [...kustomizeImages(file, itemsAt(root, "images"), options), ...charts, ...remotes];
  },
});

/** The repository ends at `//` or `.git`; on the well-known hosts, after its owner and name. */
const REPOSITORY = [
  /^(?:git::)?((?:\w+:\/\/)?(?:git@)?(?:github\.com|bitbucket\.org)[:/][^/]+\/[^/?]+)/,
  /^(?:git::)?((?:\w+:\/\/)?[^?]+?(?:\.git(?=[/?])|(?<!:)(?=\/\/)|(?=\?)))/,
];

/** Such as `github.com/owner/repo/config?ref=v1.2.3`. */
function remoteResource(entry: Located): Dependency[] {
  const ref = /[?&](?:ref|version)=([^&]+)/.exec(entry.text);
  const repository = REPOSITORY.map((pattern) => pattern.exec(entry.text)?.[1]).find(Boolean);
  if (!ref?.[1] || !repository) return [];
  const url = /^\w+:\/\/|^git@/.test(repository) ? repository : `https://${repository}`;
  const end = ref.index + ref[0].length;
  const version = slice(entry, end - ref[1].length, end);
  return [
    gitRefDependency(url, version, `deps(kustomize): bump "${repositoryName(url)}"`, { repositories: isListed(url) }),
  ];
}
