import type { KindLoaders } from "./kind.ts";

export const fileKinds: KindLoaders = {
  dockerfile: () => import("./dockerfile/index.ts"),
  file: () => import("./file/index.ts"),
  json: () => import("./json/index.ts"),
  yaml: () => import("./yaml/index.ts"),
};
