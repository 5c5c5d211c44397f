import { flag } from "../../model/fields.ts";
import { type Dependency, defineCrawler, VERSION } from "../crawler.ts";
import { chartDependency, chartRules } from "../dependencies/chart.ts";
import { gitRefDependency, repositoryName } from "../dependencies/git-ref.ts";
import { imageRules, usualTitle } from "../dependencies/image.ts";
import { tagForm } from "../dependencies/tag-form.ts";
import { imagesInValues, kustomizeImages } from "../dependencies/values-images.ts";
import { type Located, slice } from "../parsing/located.ts";
import { at, documentsOf, itemsAt, locatedAt, textAt } from "../parsing/yaml.ts";
import { auths, crawlerSettings, isListed } from "../settings.ts";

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
      .flatMap((entry) => remoteFile(entry) ?? remoteResource(entry));
    return [...kustomizeImages(file, itemsAt(root, "images"), options), ...charts, ...remotes];
  },
});

/** The repository ends at `//` or `.git`, or after Azure's `_git/name`; otherwise, after its owner and name. */
const REPOSITORY = [
  /^(?:git::)?((?:\w+:\/\/)?(?:git@)?(?:github\.com|bitbucket\.org)[:/][^/]+\/[^/?]+)/,
  /^(?:git::)?((?:\w+:\/\/)?[^?]+?(?:\.git(?=[/?])|(?<!:)(?=\/\/)|\/_git\/[^/?]+))/,
  /^(?:git::)?(git@[^/:]+:[^/?]+(?:\/[^/?]+)?|(?:\w+:\/\/)?[^/?]+(?:\/[^/?]+){1,2})/,
];

/** The start of a URL up to its ref, with the repository. */
const GITHUB_FILE = [
  /^https:\/\/github\.com\/([\w.-]+\/[\w.-]+)\/(?:releases\/download|raw(?:\/refs\/tags)?)\/(?=([^/]+)\/)/,
  /^https:\/\/raw\.githubusercontent\.com\/([\w.-]+\/[\w.-]+)\/(?:refs\/tags\/)?(?=([^/]+)\/)/,
];

/** A release's file, or a file of the repository at a tag. */
function remoteFile(entry: Located): Dependency | undefined {
  const [start, name, tag = ""] = GITHUB_FILE.map((pattern) => pattern.exec(entry.text)).find(Boolean) ?? [];
  const form = tagForm(tag);
  if (!start || !form) return undefined;
  const end = start.length + tag.length;
  const path = entry.text.slice(end);
  const dependency = remoteDependency(`https://github.com/${name}`, slice(entry, start.length, end));
  if (path.includes(tag.slice(form.prefix.length)) && tag.includes("."))
    return { ...dependency, skipped: "the file's name holds the version too" };
  // A tag can come before its release, and a file can be renamed.
  const spec = { url: start + VERSION + path, request: { verb: "HEAD" } };
  const conditions = { file: { kind: "http", name: "That version has the file", spec, disablesourceinput: true } };
  return { ...dependency, steps: (edit) => ({ conditions, targets: { edit } }) };
}

function remoteDependency(url: string, ref: Located): Dependency {
  return gitRefDependency(url, ref, `deps(kustomize): bump "${repositoryName(url)}"`, { repositories: isListed(url) });
}

/** Such as `github.com/owner/repo/config?ref=v1.2.3`. */
function remoteResource(entry: Located): Dependency[] {
  const ref = /[?&](?:ref|version)=([^&]+)/.exec(entry.text);
  const repository = REPOSITORY.map((pattern) => pattern.exec(entry.text)?.[1]).find(Boolean);
  if (!ref?.[1] || !repository) return [];
  const url = /^\w+:\/\/|^git@/.test(repository) ? repository : `https://${repository}`;
  const end = ref.index + ref[0].length;
  return [remoteDependency(url, slice(entry, end - ref[1].length, end))];
}
