import { defineCrawler } from "../crawler.ts";
import { imageDependency, imageRules, imageSettings } from "../dependencies/image.ts";
import { at, documentsOf, itemsAt, locatedAt } from "../parsing/yaml.ts";
import { crawlerSettings, isNamedLike, patterns } from "../settings.ts";

export default defineCrawler({
  settings: crawlerSettings({ ...imageSettings, files: patterns("The files' names. Default: .ko.yaml.") }, imageRules),

  matches: (path, { files }) => (files?.length ? isNamedLike(path, files) : /(^|\/)\.ko\.ya?ml$/.test(path)),

  async crawl(file, { settings }) {
    const [root] = await documentsOf(file);
    const title = (name: string) => `deps: bump container image "${name}"`;
    return [at(root, "defaultBaseImage"), ...itemsAt(root, "baseImageOverrides")]
      .flatMap((node) => locatedAt(file, node) ?? [])
      .map((image) => imageDependency(image, { ...settings, title }));
  },
});
