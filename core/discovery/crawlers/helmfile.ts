import { invalid } from "../../base/errors.ts";
import { type CrawlContext, defineCrawler, type SourceFile } from "../crawler.ts";
import { chartDependency, chartRules, splitOciChart } from "../dependencies/chart.ts";
import { usualTitle } from "../dependencies/image.ts";
import { imagesInValues } from "../dependencies/values-images.ts";
import { at, documentsOf, isYaml, itemsAt, locatedAt, type Node, textAt } from "../parsing/yaml.ts";
import { auths, crawlerSettings } from "../settings.ts";

const matches = (path: string) => isYaml(path) || /\.ya?ml\.gotmpl$/.test(path);

export default defineCrawler({
  settings: crawlerSettings({ auths }, chartRules),
  matches,
  content: /\breleases["']?[ \t]*:/,

  async crawl(file, context) {
    if (!file.text.includes("chart")) return [];
    const releases = (await helmfileOf(file)).flatMap((root) => itemsAt(root, "releases"));
    const own = await repositoriesIn(file);
    const found = releases.map(async (release) => {
      const chart = textAt(release, "chart");
      const [, alias, name] = /^([^./][^/]*)\/(.+)$/.exec(chart) ?? [];
      // The URL of an archive has no repository to ask.
      if (!alias || !name || /^https?:$/.test(alias)) return [];
      const known = own.get(alias) ?? (await context.shared("repositories", () => allRepositories(context))).get(alias);
      const version = locatedAt(file, release, "version");
      // With neither a repository nor a version, `charts/app` is a folder.
      if (!known && !version) return [];
      const reference = {
        ...(chart.startsWith("oci://") ? splitOciChart(chart) : { name, repository: known ?? "" }),
        noRepository: `no helmfile says for certain which repository "${alias}" is`,
        offset: release.start,
        version,
        title: `Bump "${textAt(release, "name")}" Helm Chart version for Helmfile "${file.path}"`,
      };
      return [chartDependency(reference, context.settings.auths)];
    });
    const options = { auths: context.settings.auths, digest: false, title: usualTitle("helmfile") };
    const images = releases.flatMap((release) => imagesInValues(file, at(release, "values"), options));
    return [...(await Promise.all(found)).flat(), ...images.filter(({ current }) => current)];
  },
});

/** The key with all that is below it. */
const VALUES = /^( +)values:.*(?:\r?\n(?:\1[ -].*|[ \t]*(?:(?:\{\{|#).*)?$))*/gm;

/** Values are often YAML only once a template has chosen a branch. The releases can be read without them. */
async function helmfileOf(file: SourceFile): Promise<Node[]> {
  const whole = await documentsOf(file);
  if (whole.length > 0 || !/^releases:/m.test(file.text)) return whole;
  const text = file.text.replace(VALUES, (values) => values.replace(/[^\r\n]/g, " "));
  const rest = await documentsOf({ ...file, text });
  if (rest.length === 0) throw invalid("it is not YAML until its templates are rendered");
  return rest;
}

async function repositoriesIn(file: SourceFile): Promise<Map<string, string>> {
  const entries = (await helmfileOf(file)).flatMap((root) => itemsAt(root, "repositories"));
  return new Map(
    entries.map((entry) => {
      const url = textAt(entry, "url");
      return [textAt(entry, "name"), textAt(entry, "oci") === "true" ? `oci://${url.replace(/^\w+:\/\//, "")}` : url];
    }),
  );
}

/** Helmfiles often share their repositories through `bases`. A name that files disagree about stands for nothing. */
async function allRepositories({ paths, read }: CrawlContext<unknown>): Promise<Map<string, string>> {
  const all = new Map<string, string>();
  for (const file of await Promise.all(paths.filter(matches).map((path) => read(path).catch(() => undefined)))) {
    if (!file || !/^repositories:/m.test(file.text)) continue;
    for (const [name, url] of await repositoriesIn(file).catch(() => []))
      all.set(name, (all.get(name) ?? url) === url ? url : "");
  }
  return all;
}
