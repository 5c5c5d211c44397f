import { posix } from "node:path";
import { defineCrawler } from "../crawler.ts";
import { chartDependency, chartRules, splitOciChart } from "../dependencies/chart.ts";
import { at, documentsOf, itemsAt, locatedAt, textAt } from "../parsing/yaml.ts";
import { auths, crawlerSettings } from "../settings.ts";

export default defineCrawler({
  settings: crawlerSettings({ auths }, chartRules),

  matches: (path) => /(^|\/)fleet\.ya?ml$/.test(path),

  async crawl(file, { settings }) {
    const [root] = await documentsOf(file);
    const bundle = posix.basename(posix.dirname(file.path));
    const main = at(root, "helm");
    const overrides = itemsAt(root, "targetCustomizations").map((target) => at(target, "helm"));
    return [main, ...overrides.filter((helm) => at(helm, "version"))].flatMap((helm) => {
      const inherited = (key: string) => textAt(helm, key) || textAt(main, key);
      const [chart, repo] = [inherited("chart"), inherited("repo")];
      const oci = [chart, chart ? "" : repo].find((url) => url.startsWith("oci://"));
      if (!helm || !(oci || (chart && repo))) return [];
      const reference = {
        ...(oci ? splitOciChart(oci) : { name: chart, repository: repo }),
        offset: helm.start,
        version: locatedAt(file, helm, "version"),
        title: `deps(rancher/fleet): bump "${bundle}" Fleet bundle for "${chart || repo}" Helm chart`,
      };
      return [chartDependency(reference, settings.auths)];
    });
  },
});
