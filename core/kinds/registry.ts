import type { Kind } from "../model/kind.ts";

/** A kind's code, and its parser, load only when a manifest uses it. */
const kinds: Record<string, () => Promise<{ default: Kind }>> = {
  cargopackage: () => import("./cargopackage.ts"),
  csv: () => import("./csv.ts"),
  dockerdigest: () => import("./dockerdigest.ts"),
  dockerfile: () => import("./dockerfile.ts"),
  dockerimage: () => import("./dockerimage.ts"),
  file: () => import("./file/index.ts"),
  gitbranch: () => import("./git/branch.ts"),
  gitcommit: () => import("./git/commit.ts"),
  githubrelease: () => import("./githubrelease/index.ts"),
  gitref: () => import("./git/ref.ts"),
  gittag: () => import("./git/tag.ts"),
  golang: () => import("./golang.ts"),
  "golang/gomod": () => import("./gomod.ts"),
  "golang/module": () => import("./gomodule.ts"),
  hcl: () => import("./hcl.ts"),
  helmchart: () => import("./helmchart/index.ts"),
  http: () => import("./http.ts"),
  jenkins: () => import("./jenkins.ts"),
  json: () => import("./json.ts"),
  maven: () => import("./maven.ts"),
  npm: () => import("./npm/index.ts"),
  pypi: () => import("./pypi.ts"),
  shell: () => import("./shell/index.ts"),
  temurin: () => import("./temurin/index.ts"),
  "terraform/file": () => import("./hcl.ts"),
  "terraform/lock": () => import("./terraform/lock.ts"),
  "terraform/provider": () => import("./terraform/provider.ts"),
  "terraform/registry": () => import("./terraform/registry.ts"),
  toml: () => import("./toml.ts"),
  toolversions: () => import("./toolversions.ts"),
  version: () => import("./version/index.ts"),
  xml: () => import("./xml.ts"),
  yaml: () => import("./yaml.ts"),
};

export const kindNames: readonly string[] = Object.keys(kinds).sort();

export async function loadKind(name: string): Promise<Kind | undefined> {
  return Object.hasOwn(kinds, name) ? (await kinds[name]?.())?.default : undefined;
}
