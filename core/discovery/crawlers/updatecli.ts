import { defineCrawler } from "../crawler.ts";
import { imageDependency, imageSettings } from "../dependencies/image.ts";
import { documentsOf, itemsAt, locatedAt } from "../parsing/yaml.ts";
import { crawlerSettings, isNamed, isNamedLike, namesWithVersions, patterns } from "../settings.ts";

export default defineCrawler({
  settings: crawlerSettings(
    { ...imageSettings, files: patterns("The files' names. Default: updatecli-compose.yaml, update-compose.yaml.") },
    { policies: namesWithVersions("Policies") },
  ),

  matches: (path, { files }) =>
    files?.length ? isNamedLike(path, files) : /(^|\/)update(cli)?-compose\.ya?ml$/.test(path),

  async crawl(file, { settings }) {
    const [root] = await documentsOf(file);
    const title = (name: string) => `deps(updatecli/policy): bump "${name}" Updatecli policy version`;
    const matchers = (name: string, tag: string) => ({ policies: isNamed(name, tag) });
    return itemsAt(root, "policies")
      .flatMap((entry) => locatedAt(file, entry, "policy") ?? [])
      .map((policy) => {
        const dependency = imageDependency(policy, { ...settings, title, matchers });
        // No policy has the tag `latest`, so there is no digest to pin.
        return dependency.current === "latest"
          ? { ...dependency, skipped: "it always takes the newest version" }
          : dependency;
      });
  },
});
