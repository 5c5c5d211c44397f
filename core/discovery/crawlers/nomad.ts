import { blocksAt } from "../../formats/hcl/values.ts";
import { texts } from "../../model/fields.ts";
import { defineCrawler } from "../crawler.ts";
import { type Followed, imageDependency, imageSettings } from "../dependencies/image.ts";
import { bodyOf, expandIn } from "../parsing/hcl.ts";
import { joined } from "../parsing/located.ts";
import { crawlerSettings, isListed, isNamedLike, patterns, startsWithListed } from "../settings.ts";

const DRIVERS = ["docker", "podman", "containerd-driver"];

/** Updatecli's own names, the first of which says dockercompose. */
const TITLES: Record<Followed, (name: string) => string> = {
  tag: (name) => `deps(dockercompose): bump "${name}" tag`,
  both: (name) => `deps(nomad): update Docker image digest "${name}"`,
  digest: (name) => `deps(nomad): update Docker image digest for "${name}" digest`,
};

export default defineCrawler({
  settings: crawlerSettings(
    { ...imageSettings, filematch: patterns("The files to read. Default: *.nomad and *.hcl.") },
    { jobs: texts("Jobs' names."), images: texts("Starts of images, with their tags.") },
  ),
  matches: (path, { filematch }) => isNamedLike(path, filematch?.length ? filematch : ["*.nomad", "*.hcl"]),

  crawl(file, { settings }) {
    if (!/^[ \t]*job\s/m.test(file.text)) return [];
    return blocksAt(bodyOf(file), "job").flatMap((job) => {
      const tasks = [...blocksAt(job, "group", "task"), ...blocksAt(job, "task")].filter(({ attributes }) =>
        DRIVERS.includes(joined(expandIn(file, attributes.get("driver")))),
      );
      const sidecars = blocksAt(job, "group", "service", "connect", "sidecar_task");
      return [...tasks, ...sidecars]
        .flatMap((task) => blocksAt(task, "config"))
        .map(({ attributes }) => expandIn(file, attributes.get("image")))
        .filter((image) => image.length > 0)
        .map((image) =>
          imageDependency(image, {
            ...settings,
            title: (name, followed) => TITLES[followed](name),
            matchers: () => ({ jobs: isListed(job.names[1] ?? ""), images: startsWithListed(joined(image)) }),
          }),
        );
    });
  },
});
