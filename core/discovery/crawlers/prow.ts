import { defineCrawler } from "../crawler.ts";
import { imageDependency } from "../dependencies/image.ts";
import { at, documentsOf, itemsAt, locatedAt, type Node, textAt } from "../parsing/yaml.ts";
import kubernetes from "./kubernetes.ts";

export default defineCrawler({
  settings: kubernetes.settings,
  matches: kubernetes.matches,
  content: /presubmits|postsubmits|periodics/,

  async crawl(file, { settings }) {
    return (await documentsOf(file)).flatMap(jobsIn).flatMap(({ job, description }) =>
      [...itemsAt(job, "spec", "containers"), ...itemsAt(job, "spec", "initContainers")].flatMap((container) => {
        const image = locatedAt(file, container, "image");
        const title = (name: string) =>
          `deps: bump container image "${textAt(container, "name") || name}" for ${description} test "${textAt(job, "name")}"`;
        return image ? [imageDependency(image, { ...settings, title })] : [];
      }),
    );
  },
});

function jobsIn(document: Node): { job: Node; description: string }[] {
  const byRepository = ["presubmit", "postsubmit"].flatMap((type) => {
    const jobs = at(document, `${type}s`);
    // A repository's own `.prow.yaml` lists its jobs without its name.
    if (jobs?.type === "list") return itemsAt(jobs).map((job) => ({ job, description: type }));
    return (jobs?.children ?? []).flatMap(([repository, list]) =>
      itemsAt(list).map((job) => ({ job, description: `repo "${repository}" and ${type}` })),
    );
  });
  return [...byRepository, ...itemsAt(document, "periodics").map((job) => ({ job, description: "periodic" }))];
}
