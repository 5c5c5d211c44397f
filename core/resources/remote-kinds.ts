import type { KindLoaders } from "./kind.ts";

export const remoteKinds: KindLoaders = {
  dockerdigest: () => import("./dockerdigest/index.ts"),
  dockerimage: () => import("./dockerimage/index.ts"),
  golang: () => import("./golang/index.ts"),
  "golang/gomod": () => import("./gomod/index.ts"),
  "golang/module": () => import("./gomodule/index.ts"),
  hcl: () => import("./hcl/index.ts"),
  helmchart: () => import("./helmchart/index.ts"),
  http: () => import("./http/index.ts"),
  jenkins: () => import("./jenkins/index.ts"),
  maven: () => import("./maven/index.ts"),
  npm: () => import("./npm/index.ts"),
  pypi: () => import("./pypi/index.ts"),
  temurin: () => import("./temurin/index.ts"),
  "terraform/file": () => import("./hcl/index.ts"),
  toml: () => import("./toml/index.ts"),
  xml: () => import("./xml/index.ts"),
};
