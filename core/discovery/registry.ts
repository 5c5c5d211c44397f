import type { CrawlerSchemas } from "../manifest/document/autodiscovery.ts";
import type { Crawler } from "./crawler.ts";

/** Under Updatecli's names, in the order in which they run. A crawler's code loads only when it is used. */
const crawlers: Record<string, () => Promise<{ default: Crawler }>> = {
  argocd: () => import("./crawlers/argocd.ts"),
  cargo: () => import("./crawlers/cargo.ts"),
  dockercompose: () => import("./crawlers/dockercompose.ts"),
  dockerfile: () => import("./crawlers/dockerfile.ts"),
  flux: () => import("./crawlers/flux.ts"),
  "github/action": () => import("./crawlers/github-action.ts"),
  golang: () => import("./crawlers/golang.ts"),
  helm: () => import("./crawlers/helm.ts"),
  helmfile: () => import("./crawlers/helmfile.ts"),
  ko: () => import("./crawlers/ko.ts"),
  kubernetes: () => import("./crawlers/kubernetes.ts"),
  kustomize: () => import("./crawlers/kustomize.ts"),
  maven: () => import("./crawlers/maven/index.ts"),
  nomad: () => import("./crawlers/nomad.ts"),
  npm: () => import("./crawlers/npm/index.ts"),
  precommit: () => import("./crawlers/precommit.ts"),
  prow: () => import("./crawlers/prow.ts"),
  pyproject: () => import("./crawlers/pyproject.ts"),
  "rancher/fleet": () => import("./crawlers/fleet.ts"),
  terraform: () => import("./crawlers/terraform/index.ts"),
  terragrunt: () => import("./crawlers/terragrunt.ts"),
  updatecli: () => import("./crawlers/updatecli.ts"),
  woodpecker: () => import("./crawlers/woodpecker.ts"),
};

const ALIASES: Record<string, string> = {
  "gitea/action": "github/action",
  go: "golang",
  "golang/gomod": "golang",
  "python/uv": "pyproject",
};

export const crawlerNames: readonly string[] = Object.keys(crawlers);

export async function loadCrawler(name: string): Promise<Crawler | undefined> {
  const canonical = (Object.hasOwn(ALIASES, name) && ALIASES[name]) || name;
  return Object.hasOwn(crawlers, canonical) ? (await crawlers[canonical]?.())?.default : undefined;
}

/** What the loader needs in order to check a manifest's `autodiscovery`. */
export const crawlerSchemas: CrawlerSchemas = {
  names: [...crawlerNames, ...Object.keys(ALIASES)],
  settingsOf: async (name) => (await loadCrawler(name))?.settings,
};
