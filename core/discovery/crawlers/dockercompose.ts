import { posix } from "node:path";
import { texts } from "../../model/fields.ts";
import { defineCrawler } from "../crawler.ts";
import { imageDependency, imageSettings, unlessLocal, usualTitle } from "../dependencies/image.ts";
import { expandVariables, joined } from "../parsing/located.ts";
import { at, documentsOf, itemsAt, locatedAt, type Node, textAt } from "../parsing/yaml.ts";
import { crawlerSettings, isListed, isNamedLike, patterns, startsWithListed } from "../settings.ts";

const COMPOSE_FILE = /^(docker-)?compose.*\.ya?ml$|^docker-stack.*\.ya?ml$|[.-](docker-)?compose\.ya?ml$/;

export default defineCrawler({
  settings: crawlerSettings(
    { ...imageSettings, filematch: patterns("The files' names. Default: those of Compose and of docker stack.") },
    { images: texts("Starts of images."), services: texts("Services."), archs: texts("Architectures in platform.") },
  ),

  matches: (path, { filematch }) =>
    filematch?.length ? isNamedLike(path, filematch) : COMPOSE_FILE.test(posix.basename(path)),

  async crawl(file, { settings }) {
    const [root] = await documentsOf(file);
    // The first version of the format has no `services` key.
    const services = at(root, "services") ?? (at(root, "version") ? undefined : root);
    const built = new Set(itemsAt(services).flatMap((node) => (at(node, "build") ? imageKey(node) : [])));
    return (services?.children ?? []).flatMap(([service, node]) => {
      const written = locatedAt(file, node, "image");
      if (!written) return [];
      const reference = expandVariables(written);
      const matchers = () => ({
        images: startsWithListed(joined(reference)),
        services: isListed(service),
        archs: isListed(textAt(node, "platform").split("/")[1] ?? ""),
      });
      const dependency = imageDependency(reference, { ...settings, title: usualTitle("dockercompose"), matchers });
      // There, `image` names what is built, and a digest would make the build fail.
      if (built.has(imageKey(node))) return { ...dependency, skipped: "this file builds the image" };
      return unlessLocal(dependency, textAt(node, "pull_policy"));
    });
  },
});

const imageKey = (service: Node) => textAt(service, "image").replace(/:latest$/, "");
