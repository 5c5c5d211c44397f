import type { KindLoaders } from "./kind.ts";

export const fileKinds: KindLoaders = {
  json: () => import("./json/index.ts"),
  yaml: () => import("./yaml/index.ts"),
};
