import { shapeOf } from "../../manifest/reader/shape.ts";
import { loadCrawler } from "../registry.ts";

/** A first manifest that runs these crawlers in the current folder, and changes nothing but versions. */
export async function autodiscoveryManifest(crawlers: readonly string[]): Promise<string> {
  const entries = await Promise.all(crawlers.map(async (name) => `    ${name}:${await settingsOf(name)}\n`));
  return `name: Update dependencies
pipelineid: dependencies

autodiscovery:
  # To open pull requests in this folder's GitHub repository, uncomment these lines and the action below.
  # scmid: local
  # actionid: pull-request
  # groupby: individual # one for each dependency
  crawlers:
${entries.join("")}
# actions:
#   pull-request:
#     kind: github/pullrequest
#     scmid: local
`;
}

async function settingsOf(name: string): Promise<string> {
  const crawler = await loadCrawler(name);
  const def = crawler && shapeOf(crawler.settings).def;
  const has = (key: string) => def?.type === "object" && key in def.shape;
  const lines = [
    ...(has("digest") ? ["digest: false # true also pins each tag to its digest or commit"] : []),
    ...(has("ignoreversionconstraints") ? ["ignoreversionconstraints: true # false keeps ^1.2.0 below 2"] : []),
    ...(has("versionincrement")
      ? ["versionincrement: none # patch, minor or auto also raises the chart's own version"]
      : []),
  ];
  return lines.length > 0 ? lines.map((line) => `\n      ${line}`).join("") : " {}";
}
