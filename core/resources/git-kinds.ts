import type { KindLoaders } from "./kind.ts";

export const gitKinds: KindLoaders = {
  gitbranch: () => import("./gitbranch/index.ts"),
  gitcommit: () => import("./gitcommit/index.ts"),
  gittag: () => import("./gittag/index.ts"),
};
