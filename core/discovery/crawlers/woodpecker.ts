import { texts } from "../../model/fields.ts";
import { defineCrawler } from "../crawler.ts";
import { imageDependency, imageSettings, usualTitle } from "../dependencies/image.ts";
import { documentsOf, itemsAt, locatedAt } from "../parsing/yaml.ts";
import { crawlerSettings, isNamedLike, patterns, startsWithListed } from "../settings.ts";

const WORKFLOW = /(^|\/)\.woodpecker([^/]*|\/.+)\.ya?ml$/;

export default defineCrawler({
  settings: crawlerSettings(
    { ...imageSettings, filematch: patterns("The files. Default: .woodpecker*.yaml, and those in .woodpecker/.") },
    { images: texts("Starts of images.") },
  ),

  matches: (path, { filematch }) => (filematch?.length ? isNamedLike(path, filematch) : WORKFLOW.test(path)),

  async crawl(file, { settings }) {
    const documents = await documentsOf(file);
    return documents
      .flatMap((root) => ["clone", "steps", "pipeline", "services"].flatMap((key) => itemsAt(root, key)))
      .flatMap((step) => locatedAt(file, step, "image") ?? [])
      .map((image) => {
        const matchers = () => ({ images: startsWithListed(image.text) });
        return imageDependency(image, { ...settings, title: usualTitle("woodpecker"), matchers });
      });
  },
});
