import type { Kind } from "../model/kind.ts";

/** A kind's code, and its parser, load only when a manifest uses it. */
const kinds: Record<string, () => Promise<{ default: Kind }>> = {
  dockerdigest: () => import("./dockerdigest/index.ts"),
  dockerfile: () => import("./dockerfile/index.ts"),
  dockerimage: () => import("./dockerimage/index.ts"),
  file: () => import("./file/index.ts"),
  gitbranch: () => import("./gitbranch/index.ts"),
  gitcommit: () => import("./gitcommit/index.ts"),
  githubrelease: () => import("./githubrelease/index.ts"),
  gittag: () => import("./gittag/index.ts"),
  golang: () => import("./golang/index.ts"),
  "golang/gomod": () => import("./gomod/index.ts"),
  "golang/module": () => import("./gomodule/index.ts"),
  hcl: () => import("./hcl/index.ts"),
  helmchart: () => import("./helmchart/index.ts"),
  http: () => import("./http/index.ts"),
  jenkins: () => import("./jenkins/index.ts"),
  json: () => import("./json/index.ts"),
  maven: () => import("./maven/index.ts"),
  npm: () => import("./npm/index.ts"),
  pypi: () => import("./pypi/index.ts"),
  shell: () => import("./shell/index.ts"),
  temurin: () => import("./temurin/index.ts"),
  "terraform/file": () => import("./hcl/index.ts"),
  toml: () => import("./toml/index.ts"),
  xml: () => import("./xml/index.ts"),
  yaml: () => import("./yaml/index.ts"),
};

export const kindNames: readonly string[] = Object.keys(kinds).sort();

export async function loadKind(name: string): Promise<Kind | undefined> {
  return Object.hasOwn(kinds, name) ? (await kinds[name]?.())?.default : undefined;
}
