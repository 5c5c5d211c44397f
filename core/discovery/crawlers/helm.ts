import { posix } from "node:path";
import * as z from "zod";
import { flag } from "../../model/fields.ts";
import { type Dependency, defineCrawler, type SourceFile, type Update } from "../crawler.ts";
import { chartDependency } from "../dependencies/chart.ts";
import { type Followed, imageSettings } from "../dependencies/image.ts";
import { imagesInValues } from "../dependencies/values-images.ts";
import { documentsOf, itemsAt, locatedAt, type Node, textAt } from "../parsing/yaml.ts";
import { type Auths, crawlerSettings, hasPath, isNamed, namesWithVersions } from "../settings.ts";

const CHART_FILE = /(^|\/)(Chart|requirements)\.ya?ml$/;
const VALUES_FILE = /(^|\/)([^/]*[.-])?values([.-][^/]*)?\.ya?ml$/;

export default defineCrawler({
  settings: crawlerSettings(
    {
      ...imageSettings,
      ignorecontainer: flag("Leaves out the images in values files."),
      ignorechartdependency: flag("Leaves out the charts' dependencies."),
      skippackaging: flag("Leaves a chart's lock file alone when its dependencies change."),
      versionincrement: z
        .string()
        .regex(
          /^((major|minor|patch|auto|none)(, ?(?!$)|$))*$/,
          "must be a comma list of major, minor, patch, auto and none",
        )
        .optional()
        .describe("How an update raises the chart's own version, as in the helmchart kind. Default: minor."),
    },
    { dependencies: namesWithVersions("Charts"), containers: namesWithVersions("Images") },
  ),

  matches: (path, { ignorecontainer, ignorechartdependency }) =>
    (!ignorechartdependency && CHART_FILE.test(path)) || (!ignorecontainer && VALUES_FILE.test(path)),

  async crawl(file, { settings, exists }) {
    const folder = posix.dirname(file.path);
    const chart = posix.basename(folder);
    const path = hasPath(folder, file.path);
    const isChart = await exists(posix.join(folder, "Chart.yaml"));
    const [root] = await documentsOf(file);
    const found = CHART_FILE.test(file.path)
      ? itemsAt(root, "dependencies").flatMap((entry) => subchart(file, entry, chart, settings.auths))
      : imagesInValues(file, root, {
          ...settings,
          title: (name: string, followed: Followed) =>
            `deps(helm): bump image "${name}" ${followed === "tag" ? "tag" : "digest"} for chart "${chart}"`,
          matchers: (name, tag) => ({ containers: isNamed(name, tag) }),
        });

    // Values for one environment are no part of what the chart publishes.
    const changesChart = isChart && (CHART_FILE.test(file.path) || /(^|\/)values\.ya?ml$/.test(file.path));
    const { versionincrement, skippackaging } = settings;
    const steps: Update["steps"] = (edit) => ({
      targets: { edit: { ...edit, spec: { ...edit.spec, chart: { versionincrement, skippackaging } } } },
    });
    return found.map((one) => ({ ...one, matchers: { ...one.matchers, path }, ...(changesChart && { steps }) }));
  },
});

function subchart(file: SourceFile, entry: Node, chart: string, auths: Auths): Dependency[] {
  const [name, repository] = [textAt(entry, "name"), textAt(entry, "repository")];
  // A chart from this repository has no other version to move to.
  if (!name || !repository || repository.startsWith("file://")) return [];
  const version = locatedAt(file, entry, "version");
  const reference = {
    name,
    offset: entry.start,
    repository: /^(@|alias:)/.test(repository) ? "" : repository,
    noRepository: `its repository is the local alias ${repository}`,
    version,
    title: `Bump dependency "${name}" for Helm chart "${chart}"`,
    matchers: { dependencies: isNamed(name, version?.text ?? "") },
  };
  return [chartDependency(reference, auths)];
}
